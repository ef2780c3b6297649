import type { Action } from '../ucg/steps.js';

/** Carries control values, the only contents that a simulation needs: later steps depend on them. */
export class Mailroom {
  /** What was sent and not yet received, for each ordered pair of ranks. */
  private readonly queues = new Map<number, Int32Array[]>();

  constructor(
    private readonly ranks: number,
    private readonly notify: (receiver: number) => void,
  ) {}

  /** Sends and receives one step's values. It yields whenever it has to wait for some. */
  *exchange(rank: number, actions: readonly Action[]): Generator<void, void, void> {
    for (const action of actions) {
      if (action.kind !== 'sendValues') continue;
      const pair = rank * this.ranks + action.peer;
      const queue = this.queues.get(pair) ?? [];
      queue.push(action.values.slice());
      this.queues.set(pair, queue);
      this.notify(action.peer);
    }
    for (const action of actions) {
      if (action.kind !== 'recvValues') continue;
      const pair = action.peer * this.ranks + rank;
      let queue: Int32Array[] | undefined;
      while ((queue = this.queues.get(pair)) === undefined) yield;
      action.values.set(queue[0].subarray(0, action.values.length));
      queue.shift();
      if (queue.length === 0) this.queues.delete(pair);
    }
  }
}
