import type { Algorithm } from '../ucg/algorithm.js';
import { UsageError } from '../ucs/errors.js';
import type { Finding } from './finding.js';
import { runCase } from './run-case.js';
import { rankCountsIn, type Scope } from './scope.js';
import { TrialSpace } from './trial-space.js';
import { caseOf, type Trial } from './trial.js';

export interface Failure {
  readonly trial: Trial;
  readonly finding: Finding;
}

export interface Verdict {
  /** How many cases ran. None is no pass. */
  readonly cases: number;
  /** The smallest case that fails. */
  readonly failure?: Failure;
  /** What the algorithm needs, in the words of the requirements that ruled cases out. */
  readonly needs: readonly string[];
}

/**
 * Tries an algorithm on more and more ranks, until it fails.
 *
 * @param onRanks told of each number of ranks before its cases run
 */
export function sweep(
  algorithm: Algorithm,
  scope: Scope = {},
  onRanks?: (ranks: number) => void,
): Verdict {
  const run = (trial: Trial): Finding | undefined => runCase(algorithm, caseOf(algorithm, trial));
  const needs = new Set<string>();
  let cases = 0;
  for (const ranks of rankCountsIn(scope)) {
    onRanks?.(ranks);
    const space = new TrialSpace(algorithm, ranks, scope);
    for (const requirement of space.obstacles) needs.add(requirement.needs);
    for (const trial of space.trials()) {
      cases++;
      const finding = run(trial);
      if (finding === undefined) continue;
      let failure: Failure = { trial, finding };
      space.shrink(trial, (simpler) => {
        const found = run(simpler);
        if (found) failure = { trial: simpler, finding: found };
        return found !== undefined;
      });
      return { cases, failure, needs: [...needs] };
    }
  }
  if (cases === 0 && needs.size === 0) {
    throw new UsageError(
      'no layout has those ranks and nodes; an even one needs nodes that divide the ranks, and an uneven or interleaved one 2 nodes or more, but fewer than ranks',
    );
  }
  return { cases, needs: [...needs] };
}
