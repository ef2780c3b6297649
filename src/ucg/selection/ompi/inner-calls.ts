import type { Algorithm } from '../../algorithm.js';
import { ompiDefaultAllgather } from '../../algorithms/allgatherv/ompi-default.js';
import { ompiLinearAllgather } from '../../algorithms/allgatherv/ompi-linear.js';
import { ompiNonoverlappingAllreduce } from '../../algorithms/allreduce/ompi-nonoverlapping.js';
import { ompiNonOverlappingReduceScatter } from '../../algorithms/reducescatter/ompi-non-overlapping.js';
import { callNameOf } from '../../collectives.js';
import { parameterValues } from '../../parameters.js';
import { defaultChoice, innerSituation, type InnerName } from '../../phases/selected.js';
import type { Situation } from '../../requirements.js';
import type { Choice } from '../../tuning.js';

/** The collectives that an algorithm is made of, each of which Open MPI selects for anew. */
export function innerCalls(algorithm: Algorithm, outer: Situation): Situation[] {
  const { ranks, bytes, count, commutative, elementSize = 4, totalBytes = ranks * bytes } = outer;
  const call = (name: InnerName, length: number, size = elementSize): Situation =>
    innerSituation(name, outer, { count: length, elementSize: size, commutative });
  if (ranks === 1) return [];
  switch (algorithm) {
    case ompiNonoverlappingAllreduce:
      return [call('reduce', count), call('bcast', count)];
    case ompiLinearAllgather:
      return [call('gather', count), call('bcast', ranks * count)];
    case ompiDefaultAllgather:
      return [call('bcast', 1, totalBytes)];
    case ompiNonOverlappingReduceScatter:
      return [call('reduce', totalBytes / elementSize)];
    default:
      return [];
  }
}

function isSame(a: Choice, b: Choice): boolean {
  const values = ({ algorithm, tuning }: Choice): string =>
    JSON.stringify(parameterValues(algorithm, tuning.parameters));
  return a.algorithm === b.algorithm && values(a) === values(b);
}

/** Tells an algorithm what was chosen for its inner calls, where that is not Open MPI's default. */
export function withInnerChoices<Outer extends Choice>(
  outer: Outer,
  calls: readonly Situation[],
  choices: readonly Choice[],
): Outer {
  const unusual = calls.flatMap((call, index) => {
    const name = callNameOf(call) as InnerName;
    return isSame(choices[index], defaultChoice(name, call, outer.tuning))
      ? []
      : [[name, choices[index]]];
  });
  if (unusual.length === 0) return outer;
  return { ...outer, tuning: { ...outer.tuning, inner: Object.fromEntries(unusual) } };
}
