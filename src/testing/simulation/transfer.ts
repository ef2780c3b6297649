import type { Flight } from '../../sim/live-cluster.js';
import type { Request } from '../../ucp/request.js';

/** What a rank does about the ends of its transfers. */
export interface TransferOwner {
  /** Calls back when the rank may hear of an end at that time, which can be at once. */
  whenDue(timeUs: number, callback: () => void): void;
  /** Its request is just about to end. */
  ending(transfer: TimedTransfer): void;
}

/** A send or a receive. UCP moves its data in no time, but its request ends when the model says. */
export class TimedTransfer {
  flight: Flight | undefined = undefined;
  /** The receive of a send's message, once they have matched. */
  partner: TimedTransfer | undefined = undefined;
  /** Of a send: whether its data is known to reach the receiver, and when. */
  hasArrived = false;
  endUs = Infinity;
  private isDue = false;
  private isHeld = false;

  constructor(
    readonly kind: 'send' | 'receive',
    private readonly request: Request<unknown>,
    readonly postedUs: number,
    readonly isCollective: boolean,
    private readonly owner: TransferOwner,
  ) {
    request.isEarly = (): boolean => {
      if (this.isDue) owner.ending(this);
      return (this.isHeld = !this.isDue);
    };
  }

  endAt(timeUs: number): void {
    this.endUs = timeUs;
    this.owner.whenDue(timeUs, () => {
      this.isDue = true;
      if (this.isHeld) this.request.settle();
    });
  }
}
