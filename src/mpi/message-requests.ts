// The two UCP requests that MPI's point-to-point calls need beyond a plain send.
import { NO_PAYLOAD } from '../transport/frame.js';
import { Request } from '../ucp/request.js';
import type { TagObserver } from '../ucp/tag/tag-matcher.js';
import type { TagMessage } from '../ucp/tag/tag-message.js';
import { TagReceive } from '../ucp/tag/tag-receive.js';
import { tagsMatch, type Tag } from '../ucp/tag/tag.js';
import type { Worker } from '../ucp/worker.js';
import type { UcxError } from '../ucs/errors.js';
import type { Summary, Target } from './message.js';

/** A receive that sees what a message holds before it says where the data goes. */
export class Receive extends TagReceive {
  private refusal: UcxError | undefined = undefined;

  constructor(
    worker: Worker,
    tag: Tag,
    mask: Tag,
    private readonly target: Target,
  ) {
    super(worker.poller, NO_PAYLOAD, tag, mask);
  }

  get message(): Summary {
    return { tag: this.senderTag, length: this.length, stamp: this.stamp };
  }

  /** With no room, a refused message is used up like any that is too long. */
  override accept(message: TagMessage): void {
    try {
      this.buffer = this.target.landing(message);
    } catch (error) {
      this.refusal = error as UcxError;
    }
    super.accept(message);
  }

  override settle(error?: UcxError): void {
    super.settle(this.refusal ?? error);
  }
}

/** Ends when a matching message is in the unexpected queue, and leaves it there. */
export class Probe extends Request implements TagObserver {
  message: Summary | undefined;
  private readonly observers: TagObserver[];

  constructor(
    { poller, tags }: Worker,
    private readonly tag: Tag,
    private readonly mask: Tag,
  ) {
    super(poller);
    this.observers = tags.observers;
    this.message = tags.unexpected.find(tag, mask);
    if (this.message) super.settle();
    else this.observers.push(this);
  }

  unexpected(message: TagMessage): void {
    if (this.done || !tagsMatch(message.tag, this.tag, this.mask)) return;
    this.message = message;
    this.settle();
  }

  override settle(error?: UcxError): void {
    if (this.done) return;
    // Not at once: the matcher may be going through the list.
    queueMicrotask(() => this.observers.splice(this.observers.indexOf(this), 1));
    super.settle(error);
  }
}
