import type { Registry } from '../../ucg/registry.js';
import type { Policy } from '../../ucg/selection/policy.js';
import { UsageError } from '../../ucs/errors.js';
import { importUserModule } from './import-module.js';

/** Loads the policy that a module exports by default. Its algorithms must be in the registry. */
export async function loadPolicy(path: string, registry: Registry): Promise<Policy> {
  const policy = (await importUserModule(path, 'policy')).default as Policy | undefined;
  if (policy === undefined) throw new UsageError(`policy ${path} needs a default export`);
  if (typeof policy === 'object') {
    for (const rule of policy.rules) registry.get(rule.collective, rule.algorithm);
  }
  return policy;
}
