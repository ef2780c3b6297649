import { rulesFileIn } from '../files/load-policy.js';
import type { Environment } from '../ucs/settings.js';
import type { Algorithm } from '../ucg/algorithm.js';
import { parseLibrary, type LibraryChoice } from '../ucg/library.js';
import { builtInRegistry, type Registry } from '../ucg/registry.js';
import { checkPolicy } from '../ucg/selection/check-policy.js';
import type { Policy } from '../ucg/selection/policy.js';
import type { SelectorOptions } from '../ucg/selection/selector.js';

/** What decides which algorithms exist and which is chosen. */
export interface EngineOptions {
  /** Settings such as `UCG_PLANC_UCX_ALLREDUCE_ATTR`. The process's own are not read. */
  readonly env?: Environment;
  readonly policy?: Policy;
  /** Makes it an error to fall back from an algorithm that a setting or the policy chose. */
  readonly strict?: boolean;
  /** Your own algorithms, beside the built-in ones. */
  readonly algorithms?: readonly Algorithm[];
  /** Whose algorithms take part and whose default policy decides: `ucg` by default. */
  readonly library?: LibraryChoice;
}

export function selectorOptions(options: EngineOptions): SelectorOptions & { registry: Registry } {
  const { env, policy, strict } = options;
  const registry = builtInRegistry.with(options.algorithms);
  const library = options.library && parseLibrary(options.library);
  const rulesFile = rulesFileIn(env);
  return {
    env,
    registry,
    strict,
    library,
    rulesFile,
    policy: policy && checkPolicy(policy, registry),
  };
}
