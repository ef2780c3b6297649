// What happens in a run, as plain data: the editor's Worker sends it to the page.
import type { Outcome } from '../../sim/simulate-job.js';
import type { Run } from '../../verify/buffer.js';
import type { Finding } from '../../verify/finding.js';
import type { Contents } from '../../verify/scheduler.js';
import type { RankSet } from '../../verify/value.js';
import type { Algorithm } from '../../ucg/algorithm.js';
import type { ParameterValues } from '../../ucg/parameters.js';
import type { Memory } from '../../ucg/region.js';
import type { Step } from '../../ucg/steps.js';
import type { Level } from '../../ucg/topology.js';

export interface Message {
  readonly src: number;
  readonly dst: number;
  readonly strand: number;
  readonly bytes: number;
  readonly level: Level;
  /** What its sender, or else its receiver, last said that it was doing. */
  readonly phase: string | undefined;
  readonly round: number;
}

export interface Round {
  readonly messages: Message[];
  /** In a run that stalls, the sends and receives that wait from now on. */
  readonly stuck: Message[];
}

/** A step of one rank, which may wait through several rounds. */
export interface RecordedStep {
  /** Undefined if it does nothing itself: a phase, an empty batch or a `sideBySide`. */
  readonly step: Step | undefined;
  /** Where the source made it, if that is known. */
  readonly lines: readonly number[];
  firstRound: number;
  lastRound: number;
}

export interface Write {
  readonly memory: Memory;
  readonly runs: readonly Run[];
  round: number;
}

export interface RankRecord {
  /** Indexed as `Finding.step` is. */
  readonly steps: RecordedStep[];
  /** Its buffers at the start, and all that is written to them, in order. */
  readonly buffers: Contents[];
  readonly writes: Write[];
  /** The ranks that a chain of messages has led from, by round, with holes where none came. */
  readonly heardFrom: RankSet[];
}

export interface Fault extends Omit<Finding, 'cause'> {
  readonly round: number;
}

export interface Plot {
  readonly algorithm: Pick<Algorithm, 'collective' | 'id' | 'name'>;
  readonly parameters: ParameterValues;
  /** Round 0 is the start, and has no messages. */
  readonly rounds: readonly Round[];
  readonly lastRound: number;
  readonly ranks: readonly RankRecord[];
  /** What the verifier found wrong with this run. */
  readonly fault: Fault | undefined;
  /** The simulator's prediction, with its timeline. A run with a fault has none. */
  readonly outcome: Outcome | undefined;
}
