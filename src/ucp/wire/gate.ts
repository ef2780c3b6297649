import type { UcxError } from '../../ucs/errors.js';
import { LinkedList, type ListNode } from '../../ucs/linked-list.js';
import type { Endpoint } from '../endpoint.js';

/** An operation that has not begun. */
export interface Gated {
  readonly wantsAnswer?: boolean;
  proceed(): void;
  settle(error: UcxError): void;
}

/**
 * Holds back an endpoint's operations, in order: behind a fence until those before it have gone,
 * and while the peer owes too many answers. An endpoint has a gate only while something waits.
 */
export class Gate {
  private readonly line = new LinkedList<Gated | 'fence'>();
  private readonly places = new Map<Gated, ListNode<Gated | 'fence'>>();
  private scheduled = false;

  constructor(private readonly endpoint: Endpoint) {
    endpoint.connection.gates.add(this);
  }

  fence(): void {
    this.line.push('fence');
  }

  hold(operation: Gated): void {
    this.places.set(operation, this.line.push(operation));
  }

  /** False if the operation was not here. */
  withdraw(operation: Gated): boolean {
    const place = this.places.get(operation);
    if (place === undefined) return false;
    this.line.remove(place);
    this.openSoon();
    return this.places.delete(operation);
  }

  /** What kept the gate shut may be over. */
  openSoon(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    this.endpoint.worker.progressEngine.soon(() => {
      this.scheduled = false;
      this.open();
    });
  }

  fail(error: UcxError): void {
    this.remove();
    for (const operation of this.places.keys()) operation.settle(error);
  }

  private open(): void {
    const { endpoint, line } = this;
    for (let node = line.first; node && endpoint.gate === this; node = line.first) {
      const next = node.value;
      const mustWait =
        next === 'fence' ? endpoint.unfenced > 0 : next.wantsAnswer && endpoint.connection.crowded;
      if (mustWait) return;
      line.shift();
      if (next === 'fence') continue;
      this.places.delete(next);
      next.proceed();
    }
    this.remove();
  }

  private remove(): void {
    if (this.endpoint.connection.gates.delete(this)) this.endpoint.gate = undefined;
  }
}
