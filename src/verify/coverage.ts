import type { Algorithm } from '../ucg/algorithm.js';
import { COLLECTIVE_TRAITS } from '../ucg/collectives.js';
import { parameterValues } from '../ucg/parameters.js';
import type { Requirement } from '../ucg/requirements.js';
import { counted } from '../ucs/plural.js';
import { USUAL_ELEMENT_SIZE, type Stage } from './case.js';
import type { Trial } from './trial.js';

/** What a verdict rests on. */
export interface Coverage {
  readonly cases: number;
  /** The numbers of ranks that some case had. */
  readonly ranks: readonly number[];
  /** The longest message or block, on more and more ranks: none on more ranks was as long. */
  readonly longest: readonly { readonly ranks: number; readonly bytes: number }[];
  /** The values that were tried of `elementSize`, of each parameter and of each degree. */
  readonly values: Readonly<Record<string, readonly number[]>>;
  /** The kinds of call of which no case ran, in words. */
  readonly notCovered: readonly string[];
  /** What the algorithm needs, in the words of the requirements that ruled cases out. */
  readonly needs: readonly string[];
}

const rising = (numbers: Iterable<number>): number[] => [...numbers].sort((a, b) => a - b);

function longestCount({ count = 0, counts }: Trial): number {
  return counts ? Math.max(...counts) : count;
}

function bytesOf(trial: Trial): number {
  return longestCount(trial) * (trial.elementSize ?? USUAL_ELEMENT_SIZE);
}

function sizeKinds(trial: Trial): (string | false)[] {
  const [count, bytes] = [longestCount(trial), bytesOf(trial)];
  if (count === 0) return ['empty messages'];
  const range =
    bytes < 2 ** 10 ? 'under 1 KiB' : bytes < 2 ** 20 ? 'of 1 KiB to 1 MiB' : 'over 1 MiB';
  return [
    `messages ${range}`,
    count % 2 === 1 ? 'odd counts' : 'even counts',
    count < trial.ranks && 'fewer elements than ranks',
    count % trial.ranks !== 0 && 'counts that the ranks do not divide',
    new Set(trial.counts).size > 1 && 'ragged blocks',
  ];
}

/** Notes which kinds of call ran, and which a requirement ruled out. */
export class CoverageLog {
  cases = 0;
  private readonly longest = new Map<number, number>();
  private readonly values = new Map<string, Set<number>>();
  /** For each kind of call that came up, whether one ran. */
  private readonly kinds = new Map<string, boolean>();
  private readonly needs = new Set<string>();

  constructor(private readonly algorithm: Algorithm) {}

  get ranks(): number[] {
    return rising(this.longest.keys());
  }

  ran(trial: Trial, { commutative }: Stage): void {
    this.cases++;
    const { ranks, elementSize, tuning } = trial;
    this.longest.set(ranks, Math.max(bytesOf(trial), this.longest.get(ranks) ?? 0));
    this.spokenFor(trial);
    if (COLLECTIVE_TRAITS[this.algorithm.collective].reduces) {
      const kind = 'non-commutative operations';
      this.kinds.set(kind, !commutative || (this.kinds.get(kind) ?? false));
    }
    const values = { elementSize, ...tuning, ...parameterValues(this.algorithm, trial.parameters) };
    for (const [name, value] of Object.entries(values)) {
      if (value !== undefined)
        this.values.set(name, (this.values.get(name) ?? new Set()).add(value));
    }
  }

  /** The trial has run, or one that the algorithm cannot tell from it. */
  spokenFor(trial: Trial): void {
    for (const kind of this.kindsOf(trial)) this.kinds.set(kind, true);
  }

  excluded(trial: Trial, { needs }: Requirement): void {
    this.needs.add(needs);
    for (const kind of this.kindsOf(trial)) if (!this.kinds.has(kind)) this.kinds.set(kind, false);
  }

  /** @param wanted the numbers of ranks that should have been tried */
  summary(wanted: readonly number[]): Coverage {
    const { ranks, cases } = this;
    const all = ranks.map((each) => ({ ranks: each, bytes: this.longest.get(each) as number }));
    // A few elements more or less make no difference here.
    const longest = all.filter(({ bytes }, index) =>
      all.slice(index + 1).every((later) => later.bytes < bytes * 0.995),
    );
    const missed = wanted.filter((each) => !this.longest.has(each));
    return {
      cases,
      ranks,
      longest: longest.filter(({ bytes }) => bytes > 0),
      values: Object.fromEntries([...this.values].map(([name, set]) => [name, rising(set)])),
      notCovered: [
        ...(missed.length > 0
          ? [missed.length > 8 ? 'other numbers of ranks' : describeRanks(missed)]
          : []),
        ...[...this.kinds].flatMap(([kind, ran]) => (ran ? [] : [kind])).sort(),
      ],
      needs: [...this.needs],
    };
  }

  private kindsOf(trial: Trial): string[] {
    const { layout, nodes, displs = 'packed', elementSize, parameters = {} } = trial;
    return [
      ...(this.algorithm.collective === 'barrier' ? [] : sizeKinds(trial)),
      nodes > 1 ? 'several nodes' : 'a single node',
      `${layout} layouts`,
      displs !== 'packed' && 'blocks that are not packed',
      elementSize !== undefined && `${elementSize}-byte elements`,
      ...Object.entries(parameters).map((each) => each.join(' ')),
    ].filter((kind) => kind !== false);
  }
}

/** For example `1 to 65, 96, 128 ranks`, or `2, 4, ..., 64, 96 ranks`. */
function describeRanks(ranks: readonly number[]): string {
  const parts: string[] = [];
  for (let first = 0, last = 0; first < ranks.length; first = ++last) {
    const stride = ranks[first + 1] - ranks[first];
    while (ranks[last + 1] - ranks[last] === stride) last++;
    if (stride === 1 && last - first > 1) parts.push(`${ranks[first]} to ${ranks[last]}`);
    else if (last - first > 4)
      parts.push(`${ranks[first]}, ${ranks[first + 1]}, ..., ${ranks[last]}`);
    else parts.push(String(ranks[(last = first)]));
  }
  return `${parts.join(', ')} ${parts.join() === '1' ? 'rank' : 'ranks'}`;
}

function roughly(bytes: number): string {
  if (bytes >= 2 ** 20) return `${Math.floor((bytes * 1.005) / 2 ** 20)} MiB`;
  return bytes >= 2 ** 10 ? `${Math.floor(bytes / 2 ** 10)} KiB` : counted(bytes, 'byte');
}

/** A line for what was covered, and one for what was not, if anything. */
export function describeCoverage({
  ranks,
  longest,
  values,
  notCovered,
  needs,
}: Coverage): string[] {
  const ends = [
    ...new Set([longest[0], longest.findLast((each) => each.ranks <= 64), longest.at(-1)]),
  ];
  const sizes = ends.flatMap((end) =>
    end ? `${roughly(end.bytes)} on ${counted(end.ranks, 'rank')}` : [],
  );
  const covered = [
    describeRanks(ranks),
    ...(sizes.length > 0 ? [`up to ${sizes.join(', ')}`] : []),
    ...Object.entries(values).map(([name, tried]) =>
      tried.length > 6 ? `${name} ${tried[0]} to ${tried.at(-1)}` : `${name} ${tried.join(', ')}`,
    ),
  ];
  const why = needs.length > 0 ? ` (it needs ${needs.join('; ')})` : '';
  const rest = notCovered.length > 0 || why ? notCovered.join('; ') || 'some cases' : undefined;
  return [`covered: ${covered.join('; ')}`, ...(rest ? [`not covered: ${rest}${why}`] : [])];
}
