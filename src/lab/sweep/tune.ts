import { UsageError } from '../../ucs/errors.js';
import { formatSize } from '../../ucs/sizes.js';
import type { Algorithm } from '../../ucg/algorithm.js';
import { COLLECTIVE_TRAITS } from '../../ucg/collectives.js';
import {
  countsOf,
  POLICY_SCORE,
  type PolicyRule,
  type Range,
  type RulePolicy,
} from '../../ucg/selection/policy.js';
import { changedDegrees, Segmenter, type Segment } from './segments.js';
import { Sweep, type SweepOptions } from './sweep.js';
import type { Trials } from './trials.js';

/** Real times are noisy, and a policy that followed them closely would be all noise. */
const TOLERANCE = { simulated: 0.02, real: 0.1 };

export interface TuneOptions extends SweepOptions {
  readonly name?: string;
  /** The loss to accept for fewer rules: by default 0.02, or 0.1 with real runs. */
  readonly tolerance?: number;
}

/** Makes a compact policy of the best choices on a grid. */
export async function tune(options: TuneOptions = {}): Promise<RulePolicy> {
  const { name = 'tuned', tolerance = options.real ? TOLERANCE.real : TOLERANCE.simulated } =
    options;
  if (!(tolerance >= 0 && tolerance < Infinity)) {
    throw new UsageError(`tolerance must be a fraction, 0 or more, not ${tolerance}`);
  }
  const sweep = new Sweep(options);
  const rules = await sweep.map(async (trials, sizes, reached) => {
    const { collective, nodes, ppn } = trials.setting;
    const place = { collective, nodes: around(nodes, sweep.nodes), ppn: around(ppn, sweep.ppn) };
    const segmenter = new Segmenter(trials, sizes, tolerance);
    const best = COLLECTIVE_TRAITS[collective].sized
      ? await segmenter.segments(trials.algorithms, reached)
      : await segmenter.compromise(reached);
    const spare = await fallbacks(best, trials, segmenter);
    return [
      ...best.map((segment) => ({ ...place, ...ruleOf(segment) })),
      ...spare.map((segment) => ({ ...place, ...ruleOf(segment), score: POLICY_SCORE - 1 })),
    ];
  });
  return {
    version: 1,
    name,
    description: `Tuned by ${sweep.method.description}.`,
    rules: joinAlong('nodes', joinAlong('ppn', rules.flat())),
  };
}

/** Second choices, for where the first takes only some counts, such as multiples of the PPN. */
async function fallbacks(
  best: Segment[],
  trials: Trials,
  segmenter: Segmenter,
): Promise<Segment[]> {
  const roundSize = 4 * trials.setting.nodes * trials.setting.ppn;
  const isChoosy = (algorithm: Algorithm): boolean =>
    trials.canRun(algorithm, roundSize) && !trials.canRun(algorithm, roundSize + 4);
  const exposed = best.filter(({ choice }) => isChoosy(choice.algorithm));
  if (exposed.length === 0) return [];
  const second = await segmenter.segments(trials.algorithms.filter((each) => !isChoosy(each)));
  return exposed.flatMap((first) =>
    second
      .map((each) => ({
        ...each,
        from: Math.max(each.from, first.from),
        to: Math.min(each.to, first.to),
      }))
      .filter(({ from, to }) => from < to),
  );
}

function ruleOf({
  from,
  to,
  choice,
}: Segment): Pick<PolicyRule, 'bytes' | 'algorithm' | 'degrees'> {
  const written = (bytes: number): number | string =>
    bytes > 0 && bytes % 1024 === 0 ? formatSize(bytes) : bytes;
  const degrees = changedDegrees(choice);
  return {
    ...((from > 0 || to < Infinity) && {
      bytes: [written(from), to === Infinity ? null : written(to)],
    }),
    algorithm: choice.algorithm.name,
    ...(Object.keys(degrees).length > 0 && { degrees }),
  };
}

function countsFrom(first: number, last: number): number | Range {
  return first === last ? first : [first, last];
}

/** The counts that lie nearer to `value` than to the grid's others, and not beyond the grid. */
function around(value: number, grid: readonly number[]): number | Range {
  const index = grid.indexOf(value);
  const switchAfter = (at: number): number => Math.ceil(Math.sqrt(grid[at] * grid[at + 1]));
  return countsFrom(
    index === 0 ? value : switchAfter(index - 1),
    index === grid.length - 1 ? value : switchAfter(index) - 1,
  );
}

/** Joins rules that differ only in neighboring ranges of one key. They come in rising order. */
function joinAlong(key: 'nodes' | 'ppn', rules: readonly PolicyRule[]): PolicyRule[] {
  const joined: PolicyRule[] = [];
  const latest = new Map<string, number>();
  for (const rule of rules) {
    const rest = JSON.stringify({ ...rule, [key]: undefined });
    const index = latest.get(rest);
    const [from, to] = countsOf(rule[key]);
    const earlier = index === undefined ? undefined : countsOf(joined[index][key]);
    if (index !== undefined && earlier?.[1] === from) {
      joined[index] = { ...rule, [key]: countsFrom(earlier[0], to - 1) };
    } else {
      latest.set(rest, joined.push(rule) - 1);
    }
  }
  return joined;
}
