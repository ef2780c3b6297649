import { checkInteger } from '../ucg/cluster.js';
import { messageOf, UsageError } from '../ucs/errors.js';
import { takeFrames } from './rank-error.js';
import { checkRunArguments, OPTION_NAMES, setUp, type RunOptions } from './run-options.js';
import { runRanks, type RankProgram, type RunResult } from './run-ranks.js';

const DEFAULT_SEEDS = 100;
/** The seed decides the order of deliveries, and nothing else may. */
const FIXED_OPTIONS = ['seed', 'transport', 'platform', 'compute'];

export interface ExploreOptions extends Omit<
  RunOptions,
  'seed' | 'transport' | 'platform' | 'compute'
> {
  /** How many seeds to try, from 1 up, or which. 100 by default. */
  readonly seeds?: number | readonly number[];
}

/** A program fails under a seed. How it failed is the `cause`. */
export class SeedError extends Error {
  override name = 'SeedError';

  constructor(
    readonly seed: number,
    cause: unknown,
  ) {
    super(`under seed ${seed}: ${messageOf(cause)}\nTo replay it, give runRanks seed: ${seed}.`, {
      cause,
    });
    takeFrames(this, cause);
  }
}

function* seedsIn(seeds: number | readonly number[]): Generator<number> {
  if (Array.isArray(seeds)) {
    if (seeds.length === 0) throw new UsageError('seeds is an empty list, so nothing would be run');
    for (const seed of seeds) checkInteger('a seed', seed, 0);
    return yield* seeds;
  }
  checkInteger('seeds', seeds, 1);
  for (let seed = 1; seed <= (seeds as number); seed++) yield seed;
}

/**
 * Runs a program under one seed after another, and rejects with the first that fails.
 *
 * @param check is given each run, and throws if it is wrong
 */
export async function exploreSeeds<Result>(
  options: ExploreOptions,
  program: RankProgram<Result>,
  check?: (run: RunResult<Result>, seed: number) => unknown,
): Promise<void> {
  const inherited = OPTION_NAMES.filter((name) => !FIXED_OPTIONS.includes(name));
  checkRunArguments(options, program, [...inherited, 'seeds']);
  const { seeds = DEFAULT_SEEDS, ...common } = options;
  // Bad options are no seed's fault.
  await setUp(common);
  for (const seed of seedsIn(seeds)) {
    try {
      const run = await runRanks({ ...common, seed }, program);
      await check?.(run, seed);
    } catch (cause) {
      throw new SeedError(seed, cause);
    }
  }
}
