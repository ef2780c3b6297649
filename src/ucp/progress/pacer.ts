import { afterTurn } from '../../ucs/event-loop.js';

const TURN_MS = 4;
/** Where the clock has no say, a turn is due after so many calls. */
const UNTIMED_CALLS = 8;

// Kept from load time, since a test's fake clock may stand still.
const { now } = Date;

/**
 * Awaiting a call that has already ended gives the event loop no turn, so a chain of such calls
 * would shut out timers and the network. The pacer holds one of them back now and then.
 */
export class Pacer {
  /** The turn that calls are waiting for. Those that end meanwhile wait too, and so keep order. */
  turn: Promise<void> | undefined = undefined;
  /** A simulated clock, which must not run on while a rank is held back, makes it infinite. */
  callsPerTurn: number;
  private calls = 0;
  private turnedAt = now();

  /** @param timed false where the order of events must be the same in every run */
  constructor(private readonly timed: boolean) {
    this.callsPerTurn = timed ? Infinity : UNTIMED_CALLS;
  }

  /** What a call that has ended must wait for before it says so, if anything. */
  turnIfDue(): Promise<void> | undefined {
    if (this.turn) return this.turn;
    if (++this.calls < this.callsPerTurn && !this.overdue) return undefined;
    return (this.turn = new Promise((resolve) => {
      afterTurn(() => {
        this.turn = undefined;
        this.turned();
        resolve();
      });
    }));
  }

  /** The clock may also have been set back. */
  get overdue(): boolean {
    return this.timed && Math.abs(now() - this.turnedAt) >= TURN_MS;
  }

  turned(): void {
    this.calls = 0;
    this.turnedAt = now();
  }
}
