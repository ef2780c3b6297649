import { start, wait, type Steps, type Transfer } from '../steps.js';

/** Keeps up to `limit` sends in flight, each with the receive that goes with it, if any. */
export class SendWindow {
  private readonly inFlight: Transfer[][] = [];

  constructor(private readonly limit: number) {}

  /** Starts the transfers, once the oldest have made room. */
  *post(...transfers: Transfer[]): Steps {
    if (this.inFlight.length === this.limit) yield wait(...(this.inFlight.shift() ?? []));
    this.inFlight.push(transfers);
    yield start(...transfers);
  }

  *drain(): Steps {
    for (const transfers of this.inFlight.splice(0)) yield wait(...transfers);
  }
}

/** Posts the rounds in order, with up to `limit` in flight; with a limit of 0, all at once. */
export function* inWindow(rounds: readonly Transfer[][], limit: number): Steps {
  if (limit === 0 || limit >= rounds.length) {
    yield rounds.flat();
    return;
  }
  const window = new SendWindow(limit);
  for (const round of rounds) yield* window.post(...round);
  yield* window.drain();
}
