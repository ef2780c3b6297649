// UCX's two queues. A message takes the earliest posted receive that matches it, and a receive
// takes the earliest arrived message, whether or not either side has wildcards.
import { LinkedList, type ListNode } from '../../ucs/linked-list.js';
import { TagIndex } from './tag-index.js';
import { isFullMask, tagsMatch, type Tag } from './tag.js';

export interface Expectation {
  readonly tag: Tag;
  readonly mask: Tag;
  /** The queue's own bookkeeping. */
  postOrder: number;
  node: ListNode<this> | undefined;
}

/** Receives that no message has matched yet. */
export class ExpectedQueue<Receive extends Expectation> {
  private readonly exact = new TagIndex<Receive>();
  private readonly wildcards = new LinkedList<Receive>();
  private posted = 0;

  add(receive: Receive): void {
    receive.postOrder = this.posted++;
    const exact = isFullMask(receive.mask);
    receive.node = exact ? this.exact.add(receive) : this.wildcards.push(receive);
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

  /** False if the receive was not in the queue. */
  remove(receive: Receive): boolean {
    const { node } = receive;
    if (node === undefined) return false;
    receive.node = undefined;
    (isFullMask(receive.mask) ? this.exact : this.wildcards).remove(node);
    return true;
  }

  entries(): Receive[] {
    return [...this.exact.entries(), ...this.wildcards].sort((a, b) => a.postOrder - b.postOrder);
  }
}

export interface Arrival {
  readonly tag: Tag;
  /** The queue's own bookkeeping. */
  nodes: readonly [byTag: ListNode<this>, byArrival: ListNode<this>] | undefined;
}

/** Messages that no receive has matched yet. */
export class UnexpectedQueue<Message extends Arrival> {
  private readonly byTag = new TagIndex<Message>();
  private readonly byArrival = new LinkedList<Message>();

  add(message: Message): void {
    message.nodes = [this.byTag.add(message), this.byArrival.push(message)];
  }

  find(tag: Tag, mask: Tag): Message | undefined {
    if (isFullMask(mask)) return this.byTag.oldest(tag);
    let node = this.byArrival.first;
    while (node && !tagsMatch(node.value.tag, tag, mask)) node = node.next;
    return node?.value;
  }

  remove(message: Message): void {
    const { nodes } = message;
    if (nodes === undefined) return;
    message.nodes = undefined;
    this.byTag.remove(nodes[0]);
    this.byArrival.remove(nodes[1]);
  }

  entries(): Message[] {
    return [...this.byArrival];
  }
}
