import type { Disturbance } from '../../sim/disturbance.js';
import type { Platform, PresetName } from '../../sim/platform.js';
import type { Cluster } from '../../ucg/cluster.js';
import type { CallName } from '../../ucg/collectives.js';
import type { Library } from '../../ucg/library.js';
import type { Basis } from '../../ucg/selection/policy.js';
import type { Choice } from '../choice.js';

export interface MethodOptions extends Disturbance {
  /** `ethernet` by default. */
  readonly platform?: Platform | PresetName;
  /** Times real rank processes on this machine, in place of simulating. */
  readonly real?: boolean;
  /** Files or folders of measured times, to take in place of simulating. */
  readonly measured?: string | readonly string[];
  /** For real runs: the paths of the modules that export your `algorithms`. */
  readonly modules?: readonly string[];
  /** Where a long simulated sweep keeps its results until it ends, so that it can be resumed. */
  readonly journalFolder?: string;
  /** Told of what makes the results less trustworthy, such as an algorithm left out. */
  readonly warn?: (warning: string) => void;
  /** Told how long a long sweep will take. */
  readonly inform?: (news: string) => void;
}

/** One collective on one layout. */
export interface Setting extends Cluster {
  readonly collective: CallName;
}

export function keyOfSetting({ collective, nodes, ppn }: Setting): string {
  return `${collective} ${nodes} ${ppn}`;
}

/** Times choices in one setting. */
export interface Timer {
  /**
   * Infinity if it has no time to give, and perhaps in place of one over `limitUs`.
   *
   * @param variant 0, or which plausible change of the platform to make, from 1
   */
  timeUs(choice: Choice, bytes: number, limitUs: number, variant: number): Promise<number>;
  /** Of a timer that only looks up: the choices that it has. */
  choicesAt?(bytes: number): Choice[];
  /** The time of a library left to choose, if that was measured as such. */
  defaultUs?(library: Library, bytes: number): number | undefined;
  close?(): Promise<void>;
}

/** A way to find times. */
export interface Method {
  /** Completes "Times come from ...". */
  readonly description: string;
  readonly basis: Pick<Basis, 'kind' | 'source' | 'noise'>;
  /** How many changes of the platform its timers can make. */
  readonly variants?: number;
  /** How many times it can work out at once. Left out, it takes one setting at a time. */
  readonly threads?: number;
  /** How many times an interrupted run of the same sweep left to it. */
  readonly resumed?: number;
  timerFor(setting: Setting): Timer;
  close?(isFinished: boolean): Promise<void>;
}
