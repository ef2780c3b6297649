import type { Header } from '../../transport/frame.js';
import { borrowBuffer, returnBuffer } from '../../ucs/buffer-pool.js';
import type { ListNode } from '../../ucs/linked-list.js';
import type { Connection } from '../wire/connection.js';
import type { Arrival } from './queues.js';
import type { TagInfo } from './tag-receive.js';
import { bitsOf, type Tag } from './tag.js';

/** V8 keeps an array this short in its own heap, which is quicker than any pool. */
const IN_HEAP_BYTES = 64;

/** A tagged message that has arrived: whole if it was eager, or else as an offer. */
export class TagMessage implements Arrival {
  readonly tag: Tag;
  readonly length: number;
  readonly stamp: number;
  /** The sender's request, if it waits for an answer; otherwise 0. */
  readonly id: number;
  node: ListNode<this> | undefined = undefined;
  arrival: ListNode<this> | undefined = undefined;

  /**
   * @param data undefined while it is still at the sender
   * @param pooled the pooled memory that the data is in, if it is
   */
  constructor(
    readonly connection: Connection,
    header: Header,
    public data: Uint8Array | undefined,
    private pooled?: ArrayBuffer,
  ) {
    this.tag = header;
    this.length = data?.length ?? header.size;
    this.stamp = header.stamp;
    this.id = header.id;
  }

  /** The transport only lends a payload, so a message that has to wait takes a copy. */
  keepData(): void {
    const { data, length } = this;
    if (data === undefined || length === 0 || this.pooled) return;
    if (length > IN_HEAP_BYTES) this.pooled = borrowBuffer(length);
    this.data = this.pooled ? new Uint8Array(this.pooled, 0, length) : new Uint8Array(length);
    this.data.set(data);
  }

  dropData(): void {
    if (this.pooled) returnBuffer(this.pooled);
    this.pooled = undefined;
  }

  get info(): TagInfo {
    return { tag: bitsOf(this.tag), length: this.length };
  }
}
