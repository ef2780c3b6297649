import { situationIn } from '../../sim/scenario.js';
import type { Cluster } from '../../ucg/cluster.js';
import { callNameOf, COLLECTIVE_TRAITS, type CallName } from '../../ucg/collectives.js';
import type { Situation } from '../../ucg/requirements.js';
import type { PolicyFunction, PolicyRule, RulePolicy } from '../../ucg/selection/policy.js';
import { firstWhere } from '../../ucg/selection/range-search.js';
import { openEnded } from './explain.js';

/** 1, 2, 3, 4, 6, 8, 12, ... up to 6g. */
const PROBES = [1, ...Array.from({ length: 32 }, (_, k) => [2 * 2 ** k, 3 * 2 ** k]).flat()];

/** A function that changes its mind more often between two probes is not choosing by range. */
const MAX_CHANGES_BETWEEN_PROBES = 8;

export function atSize(situation: Situation, bytes: number, elementSize: number): Situation {
  return { ...situation, bytes, count: Math.floor(bytes / elementSize) };
}

/** The rules that a policy function amounts to on one layout, found by asking it. */
export function sampleFunction(
  decide: PolicyFunction,
  situation: Situation,
  elementSize: number,
): PolicyRule[] {
  const answerAt = (bytes: number): ReturnType<PolicyFunction> =>
    decide(atSize(situation, bytes, elementSize));
  const same = (a: number, b: number): boolean =>
    JSON.stringify(answerAt(a)) === JSON.stringify(answerAt(b));

  const collective = callNameOf(situation);
  const starts = [0];
  let known = 0;
  for (const probe of COLLECTIVE_TRAITS[collective].sized ? PROBES : []) {
    for (let left = MAX_CHANGES_BETWEEN_PROBES; left > 0 && !same(known, probe); left--) {
      const before = known;
      known = left === 1 ? probe : firstWhere(before, probe, (bytes) => !same(before, bytes));
      starts.push(known);
    }
    known = probe;
  }
  return starts.flatMap((from, index) => {
    const answer = answerAt(from);
    if (answer === undefined) return [];
    const choice = typeof answer === 'object' ? answer : { algorithm: answer };
    const bytes = openEnded(from, starts[index + 1] ?? Infinity);
    return { collective, bytes, ...choice };
  });
}

export const SAMPLING_NOTE =
  'The function was sampled by size, for a commutative operation on 4-byte elements; settings cannot depend on anything else.';

/** The policy that a function amounts to for these calls, on this layout alone. */
export function sampleAll(
  decide: PolicyFunction,
  names: readonly CallName[],
  { nodes, ppn, sockets }: Cluster,
): RulePolicy {
  const rules = names.flatMap((collective) =>
    sampleFunction(decide, situationIn({ collective, nodes, ppn, sockets }), 4),
  );
  return { version: 2, rules: rules.map((rule) => ({ ...rule, ranks: nodes * ppn })) };
}
