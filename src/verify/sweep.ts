import { misspellingsIn, type Algorithm } from '../ucg/algorithm.js';
import { checkParameters } from '../ucg/parameters.js';
import { UsageError } from '../ucs/errors.js';
import { Campaign } from './campaign.js';
import type { Coverage } from './coverage.js';
import { Examiner, Refuted, type Failure, type Monitor } from './examiner.js';
import { isOfOneRun } from './finding.js';
import { fits, sitesFor, upTo } from './layouts.js';
import { DEFAULT_RANKS, rankCountsIn, type Scope } from './scope.js';
import { Shrinker } from './shrink.js';
import { numbersIn } from './sight.js';
import { SIMPLEST, type Trial } from './trial.js';

export interface Verdict {
  /** How many cases ran. None is no pass. */
  readonly cases: number;
  /** A failing case, made as small as it could be. */
  readonly failure?: Failure;
  readonly coverage: Coverage;
}

/** Tried after the usual numbers of ranks, with the most steps that they may be expected to take. */
const MANY_RANKS: readonly [ranks: number, allowance: number][] = [
  [65, Infinity],
  [96, 100_000],
  [128, 150_000],
  [130, Infinity],
  [192, 150_000],
  [256, 100_000],
  [257, 400_000],
  [300, 50_000],
  [512, 160_000],
  [1024, 160_000],
];
/** This gets one case, however many steps that takes. */
const MOST_RANKS_ALWAYS = 300;

const NO_LAYOUT =
  'no layout has those ranks and nodes; an even one needs nodes that divide the ranks, and an uneven or interleaved one 2 nodes or more, but fewer than ranks';

/** Runs the trials, and gives the first failure. */
function refute(examiner: Examiner, trials: () => void): Failure | undefined {
  const [message] = misspellingsIn(examiner.algorithm);
  if (message !== undefined) {
    const finding = { kind: 'bad-definition', rank: 0, step: undefined, message } as const;
    return { trial: { ...SIMPLEST, ranks: 1 }, finding };
  }
  try {
    trials();
    examiner.auditLatest();
    return undefined;
  } catch (error) {
    if (error instanceof Refuted) return error.failure;
    throw error;
  }
}

/** Beyond the usual range: a few numbers, and those that the code names, while they are cheap. */
function tryManyRanks(examiner: Examiner, campaign: Campaign): void {
  const named = numbersIn(examiner.algorithm.steps)
    .filter((number) => number > DEFAULT_RANKS[1] && number < 512)
    .slice(0, 3)
    .flatMap((number): [number, number][] => [number, number + 1].map((each) => [each, 400_000]));
  let latest = { ranks: 1, work: 0 };
  for (const [ranks, allowance] of [...new Map([...named, ...MANY_RANKS])].sort(
    ([a], [b]) => a - b,
  )) {
    if (latest.work * (ranks / latest.ranks) ** 2 > allowance) {
      if (ranks === MOST_RANKS_ALWAYS) campaign.tryOnce(ranks);
      continue;
    }
    const [work, cases] = [examiner.work, examiner.coverage.cases];
    campaign.tryRanks(ranks);
    if (examiner.coverage.cases > cases) latest = { ranks, work: examiner.work - work };
  }
}

/** Tries an algorithm on more and more ranks, until it fails. */
export function sweep(algorithm: Algorithm, scope: Scope = {}, monitor: Monitor = {}): Verdict {
  const rankCounts = rankCountsIn(scope).filter((ranks) => sitesFor(ranks, scope).length > 0);
  if (rankCounts.length === 0) throw new UsageError(NO_LAYOUT);
  checkParameters(algorithm, scope.parameters ?? {});
  const examiner = new Examiner(algorithm, monitor);
  const campaign = new Campaign(examiner, scope);
  const { coverage } = examiner;

  let failure = refute(examiner, () => {
    campaign.open(rankCounts);
    for (const ranks of rankCounts) campaign.tryRanks(ranks, scope.exhaustive);
    const several = coverage.ranks.filter((ranks) => ranks > 1);
    if (several.length > 0) campaign.goDeeper(several);
    if (scope.ranks === undefined && scope.counts === undefined) tryManyRanks(examiner, campaign);
  });
  if (failure && isOfOneRun(failure.finding)) {
    failure = new Shrinker(examiner, scope, rankCounts[0], failure).smallest();
  }
  return { cases: coverage.cases, failure, coverage: coverage.summary(rankCounts) };
}

/** Runs one case. Up to eight of its ranks are audited, the root first. */
export function replay(algorithm: Algorithm, trial: Trial, monitor: Monitor = {}): Verdict {
  const { ranks, root = 0, count = 1 } = trial;
  if (!fits(trial, ranks)) throw new UsageError(NO_LAYOUT);
  checkParameters(algorithm, trial.parameters ?? {});
  const examiner = new Examiner(algorithm, monitor);
  const witnesses = upTo(Math.min(ranks, 8)).map((turn) => (root + turn) % ranks);
  const failure = refute(examiner, () => {
    const admitted = examiner.admit(trial, false);
    if (admitted === undefined) return;
    examiner.run(admitted, witnesses);
    // A variable outside `steps` may only show after another call has changed it.
    const longer = trial.counts
      ? { counts: trial.counts.map((each) => each + 1) }
      : { count: count + 1 };
    examiner.findingIn({ ...trial, ...longer, root: (root + 1) % ranks });
    examiner.run(admitted, witnesses);
  });
  const coverage = examiner.coverage.summary([ranks]);
  return { cases: Math.min(1, coverage.cases), failure, coverage };
}
