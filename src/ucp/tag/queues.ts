// UCX's two queues. A message takes the earliest posted receive that matches it, and a receive
// takes the earliest arrived message, whether or not either side has wildcards.
import { LinkedList, type ListNode } from '../../ucs/linked-list.js';
import { TagIndex, type Indexed } from './tag-index.js';
import { isFullMask, tagsMatch, type Tag } from './tag.js';

export interface Expectation extends Indexed {
  readonly mask: Tag;
  /** The queue's own bookkeeping. */
  postOrder: number;
}

/** Receives that no message has matched yet. */
export class ExpectedQueue<Receive extends Expectation> {
  private readonly exact = new TagIndex<Receive>();
  private readonly wildcards = new LinkedList<Receive>();
  private posted = 0;

  add(receive: Receive): void {
    receive.postOrder = this.posted++;
    if (isFullMask(receive.mask)) this.exact.add(receive);
    else receive.node = this.wildcards.push(receive);
  }

  find(tag: Tag): Receive | undefined {
    let earliest = this.exact.oldest(tag);
    for (let node = this.wildcards.first; node; node = node.next) {
      const wildcard = node.value;
      if (earliest && earliest.postOrder < wildcard.postOrder) break;
      if (tagsMatch(tag, wildcard.tag, wildcard.mask)) earliest = wildcard;
    }
    return earliest;
  }

  /** Removes the receive that a message with this tag goes to. */
  take(tag: Tag): Receive | undefined {
    const receive = this.find(tag);
    if (receive) this.remove(receive);
    return receive;
  }

  /** False if the receive was not in the queue. */
  remove(receive: Receive): boolean {
    const { node } = receive;
    if (node === undefined) return false;
    if (isFullMask(receive.mask)) this.exact.remove(receive);
    else this.wildcards.remove(node);
    receive.node = undefined;
    return true;
  }

  entries(): Receive[] {
    return [...this.exact.entries(), ...this.wildcards].sort((a, b) => a.postOrder - b.postOrder);
  }
}

export interface Arrival extends Indexed {
  /** The queue's own bookkeeping. */
  arrival: ListNode<this> | undefined;
}

/** Messages that no receive has matched yet. */
export class UnexpectedQueue<Message extends Arrival> {
  private readonly byTag = new TagIndex<Message>();
  private readonly byArrival = new LinkedList<Message>();

  add(message: Message): void {
    this.byTag.add(message);
    message.arrival = this.byArrival.push(message);
  }

  find(tag: Tag, mask: Tag): Message | undefined {
    if (this.byTag.size === 0) return undefined;
    if (isFullMask(mask)) return this.byTag.oldest(tag);
    let node = this.byArrival.first;
    while (node && !tagsMatch(node.value.tag, tag, mask)) node = node.next;
    return node?.value;
  }

  remove(message: Message): void {
    if (message.arrival === undefined) return;
    this.byTag.remove(message);
    this.byArrival.remove(message.arrival);
    message.arrival = undefined;
  }

  entries(): Message[] {
    return [...this.byArrival];
  }
}
