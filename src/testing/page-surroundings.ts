// A page's build has this in place of surroundings.ts. There are no files to read.
import { platformFrom } from '../sim/platform-file.js';
import type { Platform, PresetName } from '../sim/platform.js';
import type { Registry } from '../ucg/registry.js';
import { checkPolicy } from '../ucg/selection/check-policy.js';
import type { Policy } from '../ucg/selection/policy.js';
import { UsageError } from '../ucs/errors.js';

export { plainHost as host } from './hosts/plain-host.js';

export async function policyFrom(
  source: Policy | string | undefined,
  registry: Registry,
): Promise<{ policy?: Policy; warnings: string[] }> {
  const warnings: string[] = [];
  if (source === undefined) return { warnings };
  if (typeof source === 'string') {
    throw new UsageError(`a page cannot read policy ${source}; give the rules themselves`);
  }
  return {
    policy: checkPolicy(source, registry, { warn: (each) => warnings.push(each) }),
    warnings,
  };
}

export async function loadPlatform(option: Platform | string): Promise<Platform> {
  return platformFrom(option as Platform | PresetName);
}
