// The calls that a rule covers, as a box with one axis for each of its conditions.
import { formatSize } from '../../ucs/sizes.js';
import { COLLECTIVE_TRAITS } from '../collectives.js';
import type { Box } from './boxes.js';
import { countsOf, sizesOf, within, type Interval, type PolicyRule } from './policy.js';

const ALL_SIZES: Interval = [0, Infinity];
const EITHER: Interval = [0, 2];

const flagOf = (flag: boolean | undefined): Interval =>
  flag === undefined ? EITHER : [+flag, +flag + 1];

export function boxOf(rule: PolicyRule): Box {
  const sizes = (bytes: PolicyRule['bytes']): Interval =>
    COLLECTIVE_TRAITS[rule.collective].sized ? sizesOf({ bytes }) : ALL_SIZES;
  const counts = [rule.nodes, rule.ppn, rule.ranks].map((each) => countsOf(each));
  return [
    ...counts,
    flagOf(rule.powerOfTwo),
    flagOf(rule.commutative),
    sizes(rule.totalBytes),
    sizes(rule.bytes),
  ];
}

/** Every call on the layouts of a box. */
export function allCallsOn([nodes, ppn, ranks]: Box): Box {
  return [nodes, ppn, ranks, EITHER, EITHER, ALL_SIZES, ALL_SIZES];
}

const POWERS_OF_TWO = Array.from({ length: 31 }, (_, exponent) => 2 ** exponent);

/** The axes depend on each other, so a box may hold no call on evenly filled nodes. */
export function holdsAnyCall([nodes, ppn, ranks, powerOfTwo, , total, bytes]: Box): boolean {
  const least = Math.max(ranks[0], nodes[0] * ppn[0]);
  const most = Math.min(ranks[1] - 1, (nodes[1] - 1) * (ppn[1] - 1));
  if (least > most || total[1] <= least * bytes[0] || total[0] >= most * bytes[1]) return false;
  const powersIn = (counts: Interval): number[] =>
    POWERS_OF_TWO.filter((each) => within(each, counts));
  const onlyPowers = (counts: Interval): boolean =>
    powersIn(counts).length === counts[1] - counts[0];
  if (!within(1, powerOfTwo))
    return !onlyPowers([least, most + 1]) && !(onlyPowers(nodes) && onlyPowers(ppn));
  return (
    within(0, powerOfTwo) ||
    powersIn(nodes).some((n) => powersIn(ppn).some((p) => within(n * p, ranks)))
  );
}

export function describeBox([
  nodes,
  ppn,
  ranks,
  powerOfTwo,
  commutative,
  total,
  bytes,
]: Box): string {
  const counts = ([first, end]: Interval, key: string): string[] => {
    if (end === Infinity) return first === 1 ? [] : [`${key} ${first} or more`];
    return [`${key} ${end === first + 1 ? first : `${first} to ${end - 1}`}`];
  };
  const flag = ([from, to]: Interval, key: string): string[] =>
    to - from === 1 ? [`${key} ${from === 1}`] : [];
  const sizes = ([from, to]: Interval, unit: string): string => {
    const upTo = to === Infinity ? `${unit} upward` : `up to ${formatSize(to)} ${unit}`;
    return from === 0 && to === Infinity ? '' : ` from ${formatSize(from)} ${upTo}`;
  };
  const conditions = [
    ...counts(nodes, 'nodes'),
    ...counts(ppn, 'ppn'),
    ...counts(ranks, 'ranks'),
    ...flag(powerOfTwo, 'powerOfTwo'),
    ...flag(commutative, 'commutative'),
  ].join(', ');
  return `${sizes(bytes, 'bytes')}${sizes(total, 'totalBytes')}${conditions && ` (${conditions})`}`;
}
