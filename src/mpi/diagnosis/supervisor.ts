import { UcxError } from '../../ucs/errors.js';
import { Status } from '../../ucs/status.js';
import { inBackground, setTimeout } from '../real-timers.js';
import type { Verdict } from './watchdog.js';

/** Ranks disagree on a collective call. The message has both calls. */
export class MismatchError extends UcxError {
  override name = 'MismatchError';

  constructor(
    report: string,
    readonly ranks: readonly number[],
  ) {
    super(Status.INVALID_PARAM, report);
  }
}

/** Ranks wait for messages that can never come. The message says who waits for whom, and where. */
export class DeadlockError extends UcxError {
  override name = 'DeadlockError';

  constructor(
    report: string,
    readonly ranks: readonly number[],
  ) {
    super(Status.NO_PROGRESS, report);
  }
}

export function errorFor({ kind, report, ranks }: Verdict): UcxError {
  return new (kind === 'mismatch' ? MismatchError : DeadlockError)(report, ranks);
}

/** Whoever can see all the ranks, as one rank knows it: `runRanks`, or `ucg run`. */
export interface Supervisor {
  /** A call has begun to wait. */
  sleeping(): void;
  /** A message did not fit. Resolves only if the ranks' calls turn out to agree. */
  suspect(): Promise<void>;
  /** Every rank is in `finalize`. Resolves only if nothing is amiss. */
  leave(): Promise<void>;
}

/** Rings once when calls stop going to sleep. It costs a call next to nothing. */
export class StallAlarm {
  private armed = false;
  private moved = false;

  constructor(
    private readonly quietMs: number,
    private readonly ring: () => void,
  ) {}

  sleeping(): void {
    this.moved = true;
    if (!this.armed) this.tick();
  }

  private readonly tick = (): void => {
    this.armed = this.moved;
    this.moved = false;
    if (this.armed) inBackground(setTimeout(this.tick, this.quietMs));
    else this.ring();
  };
}
