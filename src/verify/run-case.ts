import type { Algorithm } from '../ucg/algorithm.js';
import { stage, type Case, type Stage } from './case.js';
import { checkGroupedAlike, checkHeardFromAll, checkOutputs } from './check-result.js';
import { Found, type Finding } from './finding.js';
import { Scheduler, type Observer } from './scheduler.js';
import { SymbolicRank } from './symbolic-rank.js';
import { Algebra } from './value.js';

/**
 * Runs one case on symbols, whether or not the algorithm's requirements allow it, and gives the
 * first thing that is wrong. Every receive names its sender, so all schedules compute the same,
 * and one run speaks for them all.
 */
export function runCase(
  algorithm: Algorithm,
  given: Case,
  observer: Observer = {},
): Finding | undefined {
  return runStaged(algorithm, stage(algorithm, given), observer);
}

export function runStaged(
  algorithm: Algorithm,
  staged: Stage,
  observer: Observer,
): Finding | undefined {
  try {
    const algebra = new Algebra(staged.commutative);
    const ranks = staged.topology.placement.node.map((_, rank) => {
      observer.resuming?.(rank, 0);
      return new SymbolicRank(algorithm, staged.callOf(rank), rank, staged, algebra);
    });
    new Scheduler(ranks, observer).run();
    if (algorithm.collective === 'barrier') ranks.forEach(checkHeardFromAll);
    else checkOutputs(ranks);
    if (algorithm.collective === 'allreduce' && algorithm.reproducible !== false) {
      for (const rank of ranks.slice(1)) checkGroupedAlike(ranks[0], rank);
    }
    return undefined;
  } catch (error) {
    if (error instanceof Found) return error.finding;
    throw error;
  }
}
