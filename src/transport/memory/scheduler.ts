/** One direction of a channel: a queue that is delivered in order. */
export interface Lane {
  deliverNext(): void;
}

/** Decides when, and in which order across lanes, in-memory frames arrive. */
export interface Scheduler {
  /** The lane has one more thing to deliver. The scheduler owes it one `deliverNext`, later. */
  schedule(lane: Lane): void;
}

/** Promises alone would starve timers and I/O, so every so many rounds go through a timer. */
const ROUNDS_PER_TURN = 4096;

// Kept from load time, so that a test's fake timers do not stop deliveries.
const startTimer = setTimeout;

/** Delivers everything in the order sent. */
export class InOrderScheduler implements Scheduler {
  private due: Lane[] = [];
  private rounds = 0;

  schedule(lane: Lane): void {
    if (this.due.push(lane) > 1) return;
    if (++this.rounds % ROUNDS_PER_TURN === 0) startTimer(this.deliverRound);
    else void Promise.resolve().then(this.deliverRound);
  }

  private readonly deliverRound = (): void => {
    const round = this.due;
    this.due = [];
    for (const lane of round) lane.deliverNext();
  };
}
