import { NO_PAYLOAD } from '../../transport/frame.js';
import type { ListNode } from '../../ucs/linked-list.js';
import { answer } from '../wire/answer.js';
import { truncated } from '../data/datatypes.js';
import type { Poller } from '../progress/poller.js';
import { pull } from '../wire/rendezvous.js';
import { Request } from '../request.js';
import type { Expectation, ExpectedQueue } from './queues.js';
import type { TagMessage } from './tag-message.js';
import { bitsOf, type Tag } from './tag.js';

export interface TagInfo {
  readonly tag: bigint;
  /** The bytes that were sent. */
  readonly length: number;
}

export class TagReceive extends Request<TagInfo> implements Expectation {
  /** The matched message's tag, length and stamp. They are set even if it did not fit. */
  senderTag: Tag;
  length = 0;
  stamp = 0;
  /** Whether the matched message came as an offer. */
  offered = false;
  room = NO_PAYLOAD;
  postOrder = 0;
  node: ListNode<this> | undefined = undefined;
  /** Where it waits for a message, if it has had to. */
  queue: ExpectedQueue<TagReceive> | undefined = undefined;

  constructor(
    poller: Poller,
    public buffer: Uint8Array,
    readonly tag: Tag,
    readonly mask: Tag,
  ) {
    super(poller);
    this.senderTag = tag;
  }

  get filled(): number | undefined {
    return this.error ? undefined : this.length;
  }

  /** Takes a matching message. One that is too long is used up, and the buffer is left alone. */
  accept(message: TagMessage): void {
    const { connection, tag, length, stamp, id, data } = message;
    this.senderTag = tag;
    this.length = length;
    this.stamp = stamp;
    if (data) connection.tagFlow.release(length);
    else this.offered = true;
    const fits = length <= this.buffer.length;
    if (fits && data === undefined) {
      this.link = connection.link;
      this.room = this.buffer.subarray(0, length);
      return pull(connection, id, this);
    }
    if (id !== 0) answer(connection, id);
    if (!fits) return this.settle(truncated(length, this.buffer));
    if (data && length > 0 && data !== this.room) this.buffer.set(data);
    message.dropData();
    this.settle();
  }

  override result(): TagInfo {
    return { tag: bitsOf(this.senderTag), length: this.length };
  }

  protected override withdraw(): boolean {
    return this.queue?.remove(this) ?? false;
  }

  /** What is still to come of a message goes elsewhere. */
  protected override letGo(): void {
    this.withdraw();
    this.room = new Uint8Array(this.room.length);
  }
}
