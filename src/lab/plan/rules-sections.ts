// A policy's rules for one call, as the sections of Open MPI's rules file.
import { clusterLayout } from '../../ucg/cluster.js';
import { COLLECTIVE_TRAITS, type CallName } from '../../ucg/collectives.js';
import { libraryOf } from '../../ucg/library.js';
import type { Registry } from '../../ucg/registry.js';
import { twoRanks } from '../../ucg/requirements.js';
import { measuresAllBlocks } from '../../ucg/selection/ompi/rules-file.js';
import { tunedId } from '../../ucg/selection/ompi/settings.js';
import {
  countsOf,
  type Interval,
  type PolicyRule,
  type RulePolicy,
} from '../../ucg/selection/policy.js';
import { rangeSearch } from '../../ucg/selection/range-search.js';
import { Selector, type Candidate, type SelectorOptions } from '../../ucg/selection/selector.js';
import { MAX_RANKS } from '../../ucg/topology.js';
import { UsageError } from '../../ucs/errors.js';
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
/** Beyond that, there are so many sections from one power of two to the next. */
export const SECTIONS_PER_DOUBLING = 8;

/** Each section repeats the rules that hold there, so a file can be far longer than its policy. */
const MOST_RULES = 200_000;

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
    const large = POWERS_OF_TWO.filter((ranks) => ranks >= EXACT_UP_TO).flatMap((ranks) =>
      Array.from(
        { length: SECTIONS_PER_DOUBLING },
        (_, step) => ranks + (step * ranks) / SECTIONS_PER_DOUBLING,
      ),
    );
    starts.push(...small, ...small.map((nodes) => nodes * ppn), ...large);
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
  const covering = rangeSearch(usable, ({ sizes }) => sizes);
  const steps = starts
    .sort((a, b) => a - b)
    .map((from) => {
      const [first] = covering(from);
      return { from, choice: first?.rule.source === 'policy' ? first.rule : undefined };
    });
  return withoutRepeats(steps, ({ choice }) => (choice ? keyOf(choice) : ''));
}

function withoutRepeats<Item>(items: readonly Item[], key: (item: Item) => string): Item[] {
  const keys = items.map(key);
  return items.filter((_, index) => keys[index] !== keys[index - 1]);
}

/** The rank counts outside which a rule cannot hold. Ranks beyond the last full node count with it. */
function ranksOf(rule: PolicyRule, ppn: number): Interval {
  const [[first, end], [firstNode, endNode]] = [countsOf(rule.ranks), countsOf(rule.nodes)];
  return [Math.max(first, firstNode > 1 ? firstNode * ppn : 1), Math.min(end, endNode * ppn)];
}

export function sectionsAt(
  name: CallName,
  starts: readonly number[],
  ppn: number,
  { registry, policy }: { registry: Registry; policy: RulePolicy },
): Section[] {
  const own = policy.rules.filter((rule) => countsOf(rule.ppn)[0] <= ppn);
  const rulesOn = rangeSearch(own, (rule) => ranksOf(rule, ppn));
  let total = 0;
  const parts = [...new Set(starts)]
    .sort((a, b) => a - b)
    .map((ranks) => {
      const rules = [...rulesOn(ranks)];
      if ((total += rules.length) <= MOST_RULES) return { ranks, rules };
      throw new UsageError(
        `the sections for ${name} would repeat over ${MOST_RULES} rules in all; export a policy with fewer sizes or rank counts`,
      );
    });
  const sections = parts.map(({ ranks, rules }) => ({
    ranks,
    steps: stepsOn(name, ranks, ppn, { registry, policy: { ...policy, rules } }),
  }));
  return withoutRepeats(sections, ({ steps }) =>
    steps.map(({ from, choice }) => `${from} ${choice && keyOf(choice)}`).join(),
  );
}
