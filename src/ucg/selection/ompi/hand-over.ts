import type { Algorithm } from '../../algorithm.js';
import type { CallName } from '../../collectives.js';
import type { Choice } from '../../tuning.js';

/** By Open MPI's ids: which algorithm runs in place of one that cannot. */
const SUCCESSORS: { readonly [Name in CallName]?: Readonly<Record<number, number>> } = {
  allreduce: { 4: 3, 5: 4, 6: 1 },
  reduce: { 7: 1 },
  bcast: { 4: 2, 8: 1, 9: 1 },
  allgather: { 3: 2, 5: 4 },
  allgatherv: { 4: 3 },
};

/**
 * What Open MPI runs in place of a choice that cannot run. Undefined where it would fail, or go on
 * and mix up the operands.
 *
 * @param algorithms the call's algorithms, in Open MPI's order
 */
export function handOver<Chosen extends Choice>(
  name: CallName,
  algorithms: readonly Algorithm[],
  choice: Chosen,
): Chosen | undefined {
  const id = SUCCESSORS[name]?.[algorithms.indexOf(choice.algorithm) + 1];
  if (id === undefined) return undefined;
  // The only successor with a fan-out is the chain that stands in for the split binary tree.
  const tuning = { ...choice.tuning, parameters: { ...choice.tuning.parameters, fanout: 1 } };
  return { ...choice, algorithm: algorithms[id - 1], tuning };
}
