import type { Cluster } from '../../ucg/cluster.js';
import { isPowerOfTwo } from '../../ucg/patterns/hypercube.js';
import { REACH, type Profile } from './profile.js';

/** The first and the last. */
export type Counts = readonly [number, number];

/** A layout that was timed, and how much it counts. */
export interface Witness {
  readonly profile: Profile;
  readonly weight: number;
}

/** Layouts that get the same rules: those nearest to one that was timed, of one kind of rank count. */
export interface Territory {
  readonly nodes: Counts;
  readonly ppn: Counts;
  /** Undefined if the ranges hold only one kind. */
  readonly powerOfTwo: boolean | undefined;
  /** Some of its layouts, with the extreme ones. */
  readonly samples: readonly Cluster[];
  /** Nearest first. */
  readonly witnesses: readonly Witness[];
  /** No layout of its kind was timed near it, so the witnesses are of the other kind. */
  readonly isGuess: boolean;
}

// Distances are in doublings, of the nodes and of the ranks on each together.
const FARTHEST_OF_A_KIND = 2;
const NEIGHBOURHOOD = 1.4;
const MAX_WITNESSES = 5;

function hasPowerOfTwoRanks({ nodes, ppn }: Cluster): boolean {
  return isPowerOfTwo(nodes * ppn);
}

function distance(a: Cluster, b: Cluster): number {
  return Math.abs(Math.log2(a.nodes / b.nodes)) + Math.abs(Math.log2(a.ppn / b.ppn));
}

/** The first count that goes to `high` and not to `low`. */
function border(low: number, high: number): number {
  // A power of two is a special case, so the counts beside it are more like the other neighbour.
  if (isPowerOfTwo(low) && !isPowerOfTwo(high) && high < 2 * low) return low + 1;
  if (isPowerOfTwo(high) && !isPowerOfTwo(low) && high < 2 * low) return high;
  return Math.ceil(Math.sqrt(low * high));
}

/** The counts that are more like `value` than the others, and up to `reach` times beyond all. */
function around(value: number, all: readonly number[], reach: number): Counts {
  const below = Math.max(...all.filter((each) => each < value));
  const above = Math.min(...all.filter((each) => each > value));
  // One node has no network, so nothing timed on several speaks for it, nor it for them.
  const lowest = Math.min(value, Math.max(2, Math.ceil(value / reach)));
  const highest = value === 1 ? 1 : value * reach;
  return [
    below > 0 ? border(below, value) : lowest,
    above < Infinity ? border(value, above) - 1 : highest,
  ];
}

function samplesOf([first, last]: Counts, home: number): number[] {
  const power = 2 ** Math.ceil(Math.log2(first));
  return [...new Set([home, first, first + 1, power, last])].filter((count) => count <= last);
}

function witnessesAmong(profiles: readonly Profile[], home: Cluster): Witness[] {
  const ranked = profiles
    .map((profile) => ({ profile, away: distance(profile.trials.setting, home) }))
    .sort((a, b) => a.away - b.away);
  return ranked
    .filter(({ away }) => away <= ranked[0].away + NEIGHBOURHOOD)
    .slice(0, MAX_WITNESSES)
    .map(({ profile, away }) => ({ profile, weight: 4 ** -away }));
}

/**
 * Shares out the layouts among those that were timed.
 *
 * @param extrapolate whether to go beyond the least and the greatest node count
 */
export function territoriesOf(profiles: readonly Profile[], extrapolate: boolean): Territory[] {
  const timed = profiles.map(({ trials }) => trials.setting);
  const allPpn = timed.map((each) => each.ppn);
  return timed.flatMap((home) => {
    const allNodes = timed.filter((each) => each.ppn === home.ppn).map((each) => each.nodes);
    const nodes = around(home.nodes, allNodes, extrapolate ? REACH : 1);
    const ppn = around(home.ppn, allPpn, 1);
    const layouts = samplesOf(nodes, home.nodes).flatMap((count) =>
      samplesOf(ppn, home.ppn).map((each) => ({ ...home, nodes: count, ppn: each })),
    );
    const kinds = [...new Set(layouts.map(hasPowerOfTwoRanks))];
    return kinds.map((kind) => {
      const alike = profiles.filter((_, at) => hasPowerOfTwoRanks(timed[at]) === kind);
      const isGuess = alike.every(
        ({ trials }) => distance(trials.setting, home) > FARTHEST_OF_A_KIND,
      );
      const own = witnessesAmong(isGuess ? profiles : alike, home);
      // One layout is too little to go on for another, so those of the other kind may object.
      const isThin = own.length === 1 && kind !== hasPowerOfTwoRanks(home);
      const others = witnessesAmong(profiles, home).filter(
        ({ profile }) => profile !== own[0].profile,
      );
      return {
        nodes,
        ppn,
        powerOfTwo: kinds.length > 1 ? kind : undefined,
        samples: layouts.filter((layout) => hasPowerOfTwoRanks(layout) === kind),
        witnesses: isThin ? [...own, ...others] : own,
        isGuess,
      };
    });
  });
}
