import { builtInRegistry, type Registry } from '../ucg/registry.js';
import type { Policy } from '../ucg/selection/policy.js';

/** Loads and checks a job's policy. A job without one loads none of the code for that. */
export async function policyFrom(
  source: Policy | string | undefined,
  registry: Registry = builtInRegistry,
): Promise<{ policy?: Policy; warnings: string[] }> {
  const warnings: string[] = [];
  if (source === undefined) return { warnings };
  const { loadPolicy } = await import('../files/load-policy.js');
  return { policy: await loadPolicy(source, registry, (each) => warnings.push(each)), warnings };
}
