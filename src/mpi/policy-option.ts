import { loadPolicy, rulesFileIn } from '../files/load-policy.js';
import { builtInRegistry, type Registry } from '../ucg/registry.js';
import type { RulesFile } from '../ucg/selection/ompi/rules-file.js';
import type { Policy } from '../ucg/selection/policy.js';
import type { Environment } from '../ucs/settings.js';

interface LoadedPolicy {
  readonly policy?: Policy;
  readonly rulesFile?: RulesFile;
  readonly warnings: string[];
}

/** Loads and checks a job's policy and rules file. */
export async function policyFrom(
  source: Policy | string | undefined,
  registry: Registry = builtInRegistry,
  env: Environment = {},
): Promise<LoadedPolicy> {
  const warnings: string[] = [];
  const rulesFile = rulesFileIn(env);
  const policy =
    source === undefined
      ? undefined
      : await loadPolicy(source, registry, (each) => warnings.push(each));
  return { policy, rulesFile, warnings };
}
