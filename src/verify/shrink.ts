import type { Examiner, Failure } from './examiner.js';
import { fits, sitesFor, upTo } from './layouts.js';
import type { Scope } from './scope.js';
import { equalBlocks, fixedSize, listedSizes } from './sizes.js';
import { flagsOf, SIMPLEST, type Trial } from './trial.js';

/** The steps that may go into making a failure smaller. */
const WORK = 1_500_000;
const ROUNDS = 3;

const PLAIN = ['elementSize', 'pairs', 'displs', 'inPlace', 'degree', 'root'] as const;

function without<T extends object>(values: T | undefined, name: string): T | undefined {
  const rest = Object.entries(values ?? {}).filter(([key]) => key !== name);
  return rest.length > 0 ? (Object.fromEntries(rest) as T) : undefined;
}

/** Simplifies a failing trial, an aspect at a time, for as long as it still fails. */
export class Shrinker {
  private readonly end: number;

  /** @param fewestRanks the least that the scope allows */
  constructor(
    private readonly examiner: Examiner,
    private readonly scope: Scope,
    private readonly fewestRanks: number,
    private failure: Failure,
  ) {
    this.end = examiner.work + WORK;
  }

  smallest(): Failure {
    for (let round = 0, before; round < ROUNDS && before !== this.failure; round++) {
      before = this.failure;
      this.simplifyArguments();
      this.simplifyTuning();
      this.shrinkRanks();
      if (!fixedSize(this.examiner.algorithm.collective, this.scope)) this.shrinkSize();
    }
    return this.failure;
  }

  private get trial(): Trial {
    return this.failure.trial;
  }

  /** Makes the change if the trial still fails with it, and says whether the trial now has it. */
  private adopt(change: Partial<Trial>): boolean {
    const trial = { ...this.trial, ...change };
    if (String(flagsOf(trial)) === String(flagsOf(this.trial))) return true;
    if (this.examiner.work > this.end || !fits(trial, trial.ranks)) return false;
    const finding = this.examiner.findingIn(trial);
    if (finding) this.failure = { trial, finding };
    return finding !== undefined;
  }

  /** Tries small and round numbers, then takes off what it can, which keeps a remainder as it is. */
  private lower(from: number, least: number, change: (value: number) => Partial<Trial>): void {
    const powers = upTo(32).map((power) => 2 ** power);
    let value = from;
    const tryAll = (values: readonly number[]): boolean =>
      values.some((each) => {
        const lower = Number.isInteger(each) && each >= least && each < value;
        return lower && this.adopt(change(each)) && (value = each) >= least;
      });
    tryAll([...upTo(9), ...powers.slice(3).flatMap((power) => [power, power + 1])]);
    while (tryAll([7, 5, 3, 2].map((divisor) => value / divisor)));
    for (const power of powers.toReversed()) tryAll([value - power]);
  }

  private simplifyArguments(): void {
    const { scope } = this;
    sitesFor(this.trial.ranks, scope).some((site) => this.adopt(site));
    if (scope.binding === undefined) this.adopt({ binding: undefined });
    if (scope.commutative === undefined) this.adopt({ commutative: undefined });
    for (const name of PLAIN) {
      if (scope[name] !== undefined || this.trial[name] === undefined) continue;
      if (!this.adopt({ [name]: SIMPLEST[name] }) && name === 'elementSize') this.keepBytes();
    }
    if (scope.root === undefined) this.lower(this.trial.root ?? 0, 0, (root) => ({ root }));
  }

  /** A failure at so many bytes may show with the usual elements too, at another count. */
  private keepBytes(): void {
    const { count, counts, elementSize = SIMPLEST.elementSize } = this.trial;
    if (fixedSize(this.examiner.algorithm.collective, this.scope)) return;
    const scale = (each: number): number => Math.ceil((each * elementSize) / SIMPLEST.elementSize);
    const size = counts ? { counts: counts.map(scale) } : { count: scale(count ?? 1) };
    this.adopt({ ...size, elementSize: SIMPLEST.elementSize });
  }

  private simplifyTuning(): void {
    const { tuning: fixed = {}, parameters: given = {} } = this.scope;
    for (const [name, value] of Object.entries(this.trial.tuning ?? {})) {
      if (name in fixed || this.adopt({ tuning: without(this.trial.tuning, name) })) continue;
      if (value > 2)
        this.lower(value, 2, (each) => ({ tuning: { ...this.trial.tuning, [name]: each } }));
    }
    for (const name of Object.keys(this.trial.parameters ?? {})) {
      if (!(name in given)) this.adopt({ parameters: without(this.trial.parameters, name) });
    }
  }

  private shrinkRanks(): void {
    this.lower(this.trial.ranks, this.fewestRanks, (ranks) => {
      const { root, counts, nodes } = this.trial;
      return {
        ranks,
        nodes: this.scope.nodes ?? Math.min(nodes, ranks),
        root: root && Math.min(root, ranks - 1),
        counts: counts?.slice(0, ranks),
      };
    });
  }

  private shrinkSize(): void {
    const { collective } = this.examiner.algorithm;
    const { ranks, counts } = this.trial;
    if (counts && !this.adopt(equalBlocks(Math.max(...counts)))) {
      if (listedSizes(collective, ranks, {}).some((size) => this.adopt(size))) return;
      for (const [rank, count] of counts.entries()) {
        this.lower(count, 1, (each) => ({ counts: this.trial.counts?.with(rank, each) }));
      }
    }
    if (!this.trial.counts) this.lower(this.trial.count ?? 1, 1, equalBlocks);
  }
}
