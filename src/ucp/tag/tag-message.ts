import type { Header } from '../../transport/frame.js';
import type { ListNode } from '../../ucs/linked-list.js';
import type { Connection } from '../connection.js';
import type { Arrival } from './queues.js';
import type { TagInfo } from './tag-receive.js';
import { bitsOf, type Tag } from './tag.js';

/** A tagged message that has arrived: whole if it was eager, or else as an offer. */
export class TagMessage implements Arrival {
  readonly tag: Tag;
  readonly length: number;
  readonly stamp: number;
  /** The sender's request, if it waits for an answer; otherwise 0. */
  readonly id: number;
  nodes: readonly [ListNode<this>, ListNode<this>] | undefined = undefined;

  /** @param data undefined while it is still at the sender */
  constructor(
    readonly connection: Connection,
    header: Header,
    public data: Uint8Array | undefined,
  ) {
    this.tag = { high: header.high, low: header.low };
    this.length = data?.length ?? header.size;
    this.stamp = header.stamp;
    this.id = header.id;
  }

  get info(): TagInfo {
    return { tag: bitsOf(this.tag), length: this.length };
  }
}
