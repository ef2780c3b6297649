import { COLLECTIVE_TRAITS } from '../../ucg/collectives.js';
import { TOP_SCORE } from '../../ucg/selection/default-policy.js';
import { countsOf, POLICY_SCORE, type PolicyRule, type Range } from '../../ucg/selection/policy.js';
import { formatSize } from '../../ucs/sizes.js';
import { changesIn } from '../sweep/knobs.js';
import type { Sweep } from '../sweep/sweep.js';
import { Judge } from './judge.js';
import { lowestSize, REACH } from './profile.js';
import { Segmenter, type Segment } from './segments.js';
import type { Counts, Territory } from './territory.js';

export interface Strictness {
  /** By how much a choice must beat the default. */
  readonly margin: number;
  /** The loss to accept for fewer rules. */
  readonly tolerance: number;
}

/** The sizes, with more between any two that are over a doubling apart. */
function filledIn(sizes: readonly number[]): number[] {
  return sizes.flatMap((size, index) => {
    const filled = [size];
    for (let next = Math.max(4, 2 * size); next * Math.SQRT2 < sizes[index + 1]; next *= 2) {
      filled.push(next);
    }
    return filled;
  });
}

export async function rulesFor(
  territory: Territory,
  sweep: Sweep,
  { margin, tolerance }: Strictness,
): Promise<PolicyRule[]> {
  const { setting, sizes } = territory.witnesses[0].profile.trials;
  const { nodes, ppn, powerOfTwo } = territory;
  const place = {
    collective: setting.collective,
    nodes: writtenCounts(nodes),
    ppn: writtenCounts(ppn),
    ...(powerOfTwo !== undefined && { powerOfTwo }),
  };
  const segmentsBy = (judge: Judge): Promise<Segment[]> => {
    const segmenter = new Segmenter(judge, tolerance);
    if (!COLLECTIVE_TRAITS[setting.collective].sized) return segmenter.compromise(sizes);
    const end = REACH * Math.max(1, sizes[sizes.length - 1]);
    return segmenter.segments(filledIn(sizes), lowestSize(sizes[0]), end);
  };
  const judge = new Judge(sweep, territory, margin);
  const first = await segmentsBy(judge);
  const rules = first.map((segment) => ({ ...place, ...ruleOf(segment) }));
  // Second choices, for where the first takes only some counts, such as multiples of the PPN.
  const exposed = first.filter(({ choice }) => judge.isChoosy(choice));
  const left = gapsBetween(first).filter(({ from, to }) =>
    sizes.some((size) => size >= from && size < to && judge.hasChoosyDefault(size)),
  );
  if (exposed.length + left.length === 0) return rules;
  const second = await segmentsBy(new Judge(sweep, territory, margin, true));
  const within = (ranges: readonly Sizes[], score: number): PolicyRule[] =>
    ranges.flatMap(({ from, to }) =>
      second
        .map((each) => ({ ...each, from: Math.max(each.from, from), to: Math.min(each.to, to) }))
        .filter((each) => each.from < each.to)
        .map((each) => ({ ...place, ...ruleOf(each), score })),
    );
  // The default's first choice wins a tie, so a rule of its score comes just after it.
  return [...rules, ...within(exposed, POLICY_SCORE - 1), ...within(left, TOP_SCORE)];
}

type Sizes = Pick<Segment, 'from' | 'to'>;

function gapsBetween(segments: readonly Sizes[]): Sizes[] {
  return [...segments, { from: Infinity }].map(({ from: to }, index) => ({
    from: segments[index - 1]?.to ?? 0,
    to,
  }));
}

function ruleOf({ from, to, choice }: Segment): Omit<PolicyRule, 'collective'> {
  const written = (bytes: number): number | string =>
    bytes > 0 && bytes % 1024 === 0 ? formatSize(bytes) : bytes;
  return {
    ...(to < Infinity && { bytes: [written(from), written(to)] }),
    algorithm: choice.algorithm.name,
    ...changesIn(choice),
  };
}

function writtenCounts([first, last]: Counts): number | Range {
  return first === last ? first : [first, last];
}

/** The same choices in fewer rules. They come by rising nodes, and then by rising ppn. */
export function joinRules(rules: readonly PolicyRule[]): PolicyRule[] {
  return joinAlong('nodes', joinAlong('ppn', joinKinds(rules)));
}

/** Joins two rules that differ only in being for powers of two and for the other rank counts. */
function joinKinds(rules: readonly PolicyRule[]): PolicyRule[] {
  const joined = new Map<string, PolicyRule>();
  for (const rule of rules) {
    const either = { ...rule };
    delete either.powerOfTwo;
    const key = JSON.stringify(either);
    joined.set(key, joined.has(key) ? either : rule);
  }
  return [...joined.values()];
}

/** Joins rules that differ only in neighboring ranges of one key. */
function joinAlong(key: 'nodes' | 'ppn', rules: readonly PolicyRule[]): PolicyRule[] {
  const joined: PolicyRule[] = [];
  const latest = new Map<string, number>();
  for (const rule of rules) {
    const rest = JSON.stringify({ ...rule, [key]: undefined });
    const index = latest.get(rest);
    const [from, to] = countsOf(rule[key]);
    const earlier = index === undefined ? undefined : countsOf(joined[index][key]);
    if (index !== undefined && earlier?.[1] === from) {
      joined[index] = { ...rule, [key]: writtenCounts([earlier[0], to - 1]) };
    } else {
      latest.set(rest, joined.push(rule) - 1);
    }
  }
  return joined;
}
