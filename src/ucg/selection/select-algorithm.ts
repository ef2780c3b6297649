import type { Environment } from '../../ucs/settings.js';
import type { Algorithm } from '../algorithm.js';
import { checkInteger, clusterLayout, type Cluster } from '../cluster.js';
import { kindOf, parseCallName, type CallName } from '../collectives.js';
import { parseLibrary, type Library } from '../library.js';
import { builtInRegistry } from '../registry.js';
import type { RulesFile } from './ompi/rules-file.js';
import type { Policy } from './policy.js';
import { Selector, situationOf } from './selector.js';

export interface SelectionQuery extends Cluster {
  readonly collective: CallName;
  /** Elements; for a vector collective, of each rank's block. */
  readonly count?: number;
  /** Bytes in an element, 4 by default. */
  readonly elementSize?: number;
  readonly commutative?: boolean;
  /** Settings such as `UCG_PLANC_UCX_ALLREDUCE_ATTR`. The process's own are not read. */
  readonly env?: Environment;
  readonly policy?: Policy;
  /** Whose default policy decides. Left out, `env` says. */
  readonly library?: Library;
  readonly algorithms?: readonly Algorithm[];
}

/** The algorithm that a call would run. */
export function selectAlgorithm(query: SelectionQuery): Algorithm {
  return selectWithRules(query, undefined);
}

export function selectWithRules(
  query: SelectionQuery,
  rulesFile: RulesFile | undefined,
): Algorithm {
  const { count = 0, elementSize = 4, commutative = true, env, policy } = query;
  checkInteger('count', count, 0);
  checkInteger('elementSize', elementSize, 1);
  const kind = kindOf(parseCallName(query.collective));
  const library = query.library && parseLibrary(query.library);
  const layout = clusterLayout(query);
  const registry = builtInRegistry.with(query.algorithms);
  const call = { ...kind, count, elementSize, commutative, root: 0, inPlace: false };
  const selector = new Selector(layout, { env, policy, registry, library, rulesFile });
  return selector.select(situationOf(call, layout)).chosen.algorithm;
}
