import type { Algorithm } from '../ucg/algorithm.js';
import { RankProgram } from '../ucg/program.js';
import type { Region } from '../ucg/region.js';
import { isBatch, type Action, type Phase, type Step, type Steps } from '../ucg/steps.js';
import { MAIN_STRAND, strandNumber } from '../ucg/strands.js';
import type { Stage } from './case.js';
import { mix } from './dice.js';
import type { Observer } from './scheduler.js';
import { describeStep } from './words.js';

type Deed = Exclude<Action, Phase>;

/** Two scripts are compared over so many deeds of each strand. */
export const COMPARED = 200;
const LENGTHS_KEPT = 12;

export function deedsOf(step: Step): readonly Deed[] {
  if (isBatch(step)) return step;
  if (step.kind === 'start') return step.transfers;
  return step.kind === 'wait' || step.kind === 'phase' || step.kind === 'sideBySide' ? [] : [step];
}

/** A scratch buffer's index is left out, since strands may ask for theirs in any order. */
function mixRegion(hash: number, { memory, offset, count }: Region): number {
  return mix(mix(mix(mix(hash, Math.min(memory.index, 2)), memory.count), offset), count);
}

function fingerprint(deed: Deed, seed: number): number {
  if ('region' in deed) return mixRegion(seed, deed.region);
  if (deed.kind === 'copy') return [deed.from, deed.into].reduce(mixRegion, seed);
  if (deed.kind === 'reduce') return [deed.left, deed.right, deed.into].reduce(mixRegion, seed);
  return deed.kind === 'sendValues' ? deed.values.reduce(mix, seed) : mix(seed, deed.values.length);
}

const KIND_CODES = { send: 1, recv: 2, sendValues: 3, recvValues: 4, copy: 5, reduce: 6 };

/** What one rank did in one call, in brief. */
export class Script {
  /** How many transfers, copies and reductions it made. A step with none counts as one. */
  weight = 0;
  /** A hash of its kinds of deeds and their peers, whatever their lengths. */
  pattern = 0;
  /** The first few lengths of its messages. */
  readonly lengths = new Set<number>();
  /** `blind` is stopped by control values that only a whole run could give it. */
  ending: 'cut' | 'blind' | 'thrown' | 'finished' = 'cut';
  private readonly strands = new Map<number, { deed: Deed; print: number }[]>();

  get hasStrands(): boolean {
    return [...this.strands.keys()].some((strand) => strand !== MAIN_STRAND);
  }

  add(step: Step, strand: number): void {
    const deeds = deedsOf(step);
    this.weight += deeds.length || 1;
    let kept = this.strands.get(strand);
    if (kept === undefined) this.strands.set(strand, (kept = []));
    for (let place = 0; place < deeds.length; place++) {
      const deed = deeds[place];
      const outline = mix(mix(KIND_CODES[deed.kind], 'peer' in deed ? deed.peer : 0), place);
      this.pattern = mix(this.pattern, outline);
      if ('region' in deed && this.lengths.size < LENGTHS_KEPT) this.lengths.add(deed.region.count);
      if (kept.length < COMPARED) kept.push({ deed, print: fingerprint(deed, outline) });
    }
  }

  /** What each of two scripts does where they first part, as far as both go. */
  differenceFrom(other: Script): [own: string, theirs: string] | undefined {
    for (const strand of new Set([...this.strands.keys(), ...other.strands.keys()])) {
      const [own, theirs] = [this, other].map(({ strands }) => strands.get(strand) ?? []);
      let index = 0;
      while (index < own.length && own[index].print === theirs[index]?.print) index++;
      if (index === own.length && index === theirs.length) continue;
      const [a, b] = [this.describe(own[index]?.deed), other.describe(theirs[index]?.deed)];
      if (a && b) return [a, b];
    }
    return this.ending === 'thrown' && other.ending === 'finished' ? ['throws', 'ends'] : undefined;
  }

  private describe(deed: Deed | undefined): string | undefined {
    if (deed) return `yields ${describeStep(deed)}`;
    return this.ending === 'finished' ? 'ends' : undefined;
  }
}

export interface Rehearsal extends Pick<Observer, 'resuming'> {
  /** It is cut short beyond this weight. */
  readonly limit: number;
  /** The next control values from a peer. Without them it goes no further. */
  answer?(peer: number, strand: number): Int32Array | undefined;
  /** Whether the last of the schedules side by side runs first. */
  readonly backwards?: boolean;
  /** Called after the first step. */
  interrupt?(): void;
}

/** Runs one rank's steps alone, with no data, and each of its strands straight to the end. */
export function rehearse(
  algorithm: Algorithm,
  staged: Stage,
  rank: number,
  how: Rehearsal,
): Script {
  const script = new Script();
  let taken = 0;
  const follow = (steps: Steps, strand: number): Script['ending'] => {
    for (const step of steps) {
      script.add(step, strand);
      if (++taken === 1) how.interrupt?.();
      how.resuming?.(rank, taken);
      if (script.weight > how.limit) return 'cut';
      for (const deed of deedsOf(step)) {
        if (deed.kind !== 'recvValues') continue;
        const values = how.answer?.(deed.peer, strand);
        if (values === undefined) return 'blind';
        deed.values.set(values);
      }
      if (isBatch(step) || step.kind !== 'sideBySide') continue;
      const schedules = [...step.strands.entries()];
      for (const [place, schedule] of how.backwards ? schedules.reverse() : schedules) {
        const ending = follow(schedule, strandNumber(strand, place));
        if (ending !== 'finished') return ending;
      }
    }
    return 'finished';
  };
  try {
    how.resuming?.(rank, 0);
    const { steps } = new RankProgram(algorithm, staged.callOf(rank), rank, staged);
    script.ending = follow(steps, MAIN_STRAND);
  } catch {
    // The whole run explains what is wrong.
    script.ending = 'thrown';
  }
  return script;
}
