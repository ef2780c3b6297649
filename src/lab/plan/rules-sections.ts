// A policy's rules for one call, as the sections of Open MPI's rules file.
import { clusterLayout } from '../../ucg/cluster.js';
import { COLLECTIVE_TRAITS, type CallName } from '../../ucg/collectives.js';
import { libraryOf } from '../../ucg/library.js';
import { twoRanks } from '../../ucg/requirements.js';
import { measuresAllBlocks } from '../../ucg/selection/ompi/rules-file.js';
import { tunedId } from '../../ucg/selection/ompi/settings.js';
import { countsOf, within, type Interval, type PolicyRule } from '../../ucg/selection/policy.js';
import { Selector, type Candidate, type SelectorOptions } from '../../ucg/selection/selector.js';
import { MAX_RANKS } from '../../ucg/topology.js';
import { keyOf } from '../choice.js';

export interface SizeStep {
  readonly from: number;
  /** Undefined leaves the choice to Open MPI. */
  readonly choice: Candidate | undefined;
}

export interface Section {
  readonly ranks: number;
  readonly steps: readonly SizeStep[];
}

/** Where a threshold moves with the rank count, each count up to this has a section, as has each node count. */
export const EXACT_UP_TO = 64;

const POWERS_OF_TWO = Array.from(
  { length: Math.log2(MAX_RANKS) + 1 },
  (_, exponent) => 2 ** exponent,
);

/** Whether the rule measures one block where the file measures all, or the other way round. */
export function movesWithRanks(name: CallName, { bytes, totalBytes }: PolicyRule): boolean {
  const [from = 0, to = null] = (measuresAllBlocks(name) ? bytes : totalBytes) ?? [];
  return Number(from) !== 0 || to !== null;
}

/** The rank counts at which the rules may start to say something else. */
export function sectionStarts(name: CallName, rules: readonly PolicyRule[], ppn: number): number[] {
  const starts = rules.flatMap((rule) => [
    ...countsOf(rule.ranks),
    ...countsOf(rule.nodes).map((nodes) => nodes * ppn),
    ...countsOf(rule.ppn).filter((ranks) => ranks <= ppn),
  ]);
  if (rules.some(({ powerOfTwo }) => powerOfTwo !== undefined)) {
    starts.push(...POWERS_OF_TWO.flatMap((ranks) => [ranks, ranks + 1]));
  }
  if (rules.some((rule) => movesWithRanks(name, rule))) {
    const small = Array.from({ length: EXACT_UP_TO }, (_, index) => index + 1);
    starts.push(...small, ...small.map((nodes) => nodes * ppn), ...POWERS_OF_TWO);
  }
  // Some algorithms fail on any other count than two.
  return [1, 2, 3, ...starts.filter((ranks) => ranks <= MAX_RANKS)];
}

export function obstacleTo(
  name: CallName,
  { algorithm, commutative }: Pick<Candidate, 'algorithm' | 'commutative'>,
): string | undefined {
  if (commutative === false) return 'a rules file cannot tell whether an operation commutes';
  if (tunedId(name, algorithm) > 0) return undefined;
  const library = libraryOf(algorithm);
  if (library === 'ompi') return `Open MPI does not have it for ${name}`;
  return `it is ${library ? "UCG's" : 'your own'}, and Open MPI has only those named ompi-*`;
}

function sizesInFile(name: CallName, { from, to, totalBytes }: Candidate, ranks: number): Interval {
  if (!COLLECTIVE_TRAITS[name].sized) return [0, Infinity];
  return measuresAllBlocks(name) ? (totalBytes ?? [from * ranks, to * ranks]) : [from, to];
}

function stepsOn(name: CallName, ranks: number, ppn: number, options: SelectorOptions): SizeStep[] {
  // Ranks beyond the last full node count with it.
  const layout = {
    ...clusterLayout({ nodes: Math.max(1, Math.floor(ranks / ppn)), ppn: Math.min(ppn, ranks) }),
    ranks,
  };
  const usable = new Selector(layout, { ...options, library: 'ompi' })
    .candidates(name)
    .filter(
      (rule) =>
        !obstacleTo(name, rule) && (ranks === 2 || !rule.algorithm.requires.includes(twoRanks)),
    )
    .map((rule) => ({ rule, sizes: sizesInFile(name, rule, ranks) }));
  const starts = [...new Set([0, ...usable.flatMap(({ sizes }) => sizes)])].filter(Number.isFinite);
  const steps = starts
    .sort((a, b) => a - b)
    .map((from) => {
      const first = usable.find(({ sizes }) => within(from, sizes))?.rule;
      return { from, choice: first?.source === 'policy' ? first : undefined };
    });
  return withoutRepeats(steps, ({ choice }) => (choice ? keyOf(choice) : ''));
}

function withoutRepeats<Item>(items: readonly Item[], key: (item: Item) => string): Item[] {
  const keys = items.map(key);
  return items.filter((_, index) => keys[index] !== keys[index - 1]);
}

export function sectionsAt(
  name: CallName,
  starts: readonly number[],
  ppn: number,
  options: SelectorOptions,
): Section[] {
  const sections = [...new Set(starts)]
    .sort((a, b) => a - b)
    .map((ranks) => ({ ranks, steps: stepsOn(name, ranks, ppn, options) }));
  return withoutRepeats(sections, ({ steps }) =>
    steps.map(({ from, choice }) => `${from} ${choice && keyOf(choice)}`).join(),
  );
}
