import type { Monitor } from '../../verify/examiner.js';
import type { Place } from '../../verify/finding.js';
import { SIMPLEST, type Trial } from '../../verify/trial.js';

const [BEATS, RANK, STEP, TRIAL_LENGTH, WATCHED] = [0, 1, 2, 3, 4];
const CELL_BYTES = 20;
/** Room for a trial with the most ranks and the longest counts. */
const TRIAL_BYTES = 16 * 1024;

/** Where a worker is in its sweep, in memory that can be read even when the worker is stuck. */
export class Pulse {
  private beats = 0;
  private readonly cells: Int32Array;
  private readonly text: Uint8Array;

  constructor(readonly memory = new SharedArrayBuffer(CELL_BYTES + TRIAL_BYTES)) {
    this.cells = new Int32Array(memory, 0, CELL_BYTES / Int32Array.BYTES_PER_ELEMENT);
    this.text = new Uint8Array(memory, CELL_BYTES);
  }

  /** For the worker: it is expected to beat while `work` runs. */
  watch<Result>(work: (monitor: Monitor) => Result): Result {
    Atomics.store(this.cells, WATCHED, 1);
    try {
      return work(this.monitor());
    } finally {
      Atomics.store(this.cells, WATCHED, 0);
    }
  }

  /** Whether the worker has moved on since the last call, or has no need to. */
  hasBeaten(): boolean {
    const before = this.beats;
    this.beats = Atomics.load(this.cells, BEATS);
    return this.beats !== before || Atomics.load(this.cells, WATCHED) === 0;
  }

  private monitor(): Monitor {
    const { cells, text } = this;
    const encoder = new TextEncoder();
    let latest: Trial | undefined;
    return {
      resuming(rank, index): void {
        cells[BEATS]++;
        cells[RANK] = rank;
        cells[STEP] = index;
      },
      trial(trial): void {
        cells[BEATS]++;
        if (trial === latest) return;
        cells[TRIAL_LENGTH] = encoder.encodeInto(JSON.stringify((latest = trial)), text).written;
      },
    };
  }

  /** Read it only when the worker has stopped. */
  lastPlace(): Place & { trial: Trial } {
    const { cells } = this;
    const text = new TextDecoder().decode(this.text.slice(0, cells[TRIAL_LENGTH]));
    const trial: Trial = text ? JSON.parse(text) : { ...SIMPLEST, ranks: 1 };
    return { rank: cells[RANK], step: cells[STEP], trial };
  }
}
