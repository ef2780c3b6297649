import { clusterLayout } from '../../ucg/cluster.js';
import { callNameOf, type CallName } from '../../ucg/collectives.js';
import { covers } from '../../ucg/selection/candidate.js';
import { Selector, type Candidate } from '../../ucg/selection/selector.js';
import { summarise, type ChoiceSummary } from '../choice.js';
import { selectorOptions, type EngineOptions } from '../engine-options.js';
import { situationIn, type Scenario } from '../../sim/scenario.js';

export interface ExplainedRule extends ChoiceSummary {
  readonly score: number;
  /** The sizes that it covers; the upper end is exclusive, and `null` is no limit. */
  readonly bytes: readonly [number, number | null];
  readonly origin: string;
  readonly outcome: 'ruled out' | 'chosen' | 'not reached';
  /** The requirement that ruled it out. */
  readonly needs?: string;
}

export interface Explanation extends ChoiceSummary {
  /** The size that the rules were matched against. */
  readonly messageBytes: number;
  /** The elements that requirements were checked against. */
  readonly count: number;
  /** The rules that cover the size, in the order tried. */
  readonly rules: readonly ExplainedRule[];
  /** What runs for each of the collectives that the algorithm is made of, if it is. */
  readonly inner?: readonly (ChoiceSummary & {
    readonly collective: CallName;
    readonly origin: string;
  })[];
}

export function openEnded(from: number, to: number): [number, number | null] {
  return [from, to === Infinity ? null : to];
}

/** Which algorithm a call runs, and why. */
export function explain(query: Scenario & EngineOptions): Explanation {
  const situation = situationIn(query);
  const selector = new Selector(clusterLayout(query), selectorOptions(query));
  const { chosen, rejected, inner } = selector.select(situation);
  const tried = new Set([chosen, ...rejected.map(({ candidate }) => candidate)]);
  const behind = selector
    .candidates(callNameOf(situation))
    .filter((rule) => covers(rule, situation) && !tried.has(rule))
    // A choice with inner ones is a copy of its rule.
    .filter(
      (rule) => !inner || rule.origin !== chosen.origin || rule.algorithm !== chosen.algorithm,
    );
  return {
    ...summarise(chosen),
    messageBytes: situation.bytes,
    count: situation.count,
    rules: [
      ...rejected.map(({ candidate, unmet }) => ({
        ...describeRule(candidate, 'ruled out'),
        needs: unmet.needs,
      })),
      describeRule(chosen, 'chosen'),
      ...behind.map((rule) => describeRule(rule, 'not reached')),
    ],
    ...(inner && {
      inner: inner.map(({ chosen: part }) => ({
        collective: callNameOf({ collective: part.algorithm.collective, regular: true }),
        ...summarise(part),
        origin: part.origin,
      })),
    }),
  };
}

function describeRule(rule: Candidate, outcome: ExplainedRule['outcome']): ExplainedRule {
  const { score, from, to, origin } = rule;
  return { ...summarise(rule), score, bytes: openEnded(from, to), origin, outcome };
}
