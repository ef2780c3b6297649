import { LinkedList, type ListNode } from '../../ucs/linked-list.js';
import type { Tag } from './tag.js';

const FEWEST_SLOTS = 8;

export interface Indexed {
  readonly tag: Tag;
  /** Its place, while it is in a queue. */
  node: ListNode<this> | undefined;
}

/**
 * Finds the oldest entry with a given tag. It is a hash table of its own, because a `Map` takes no
 * 64-bit key but a BigInt, and allocates anew each time that it runs empty, which here is after
 * almost every message. Each slot lists its entries oldest first.
 */
export class TagIndex<Entry extends Indexed> {
  size = 0;
  /** Their number is a power of two. */
  private slots = new Array<LinkedList<Entry> | undefined>(FEWEST_SLOTS);

  add(entry: Entry): void {
    if (++this.size > this.slots.length) this.resize(2 * this.slots.length);
    entry.node = this.slotOf(entry.tag).push(entry);
  }

  oldest(tag: Tag): Entry | undefined {
    let node = this.slotOf(tag).first;
    while (node && (node.value.tag.low !== tag.low || node.value.tag.high !== tag.high)) {
      node = node.next;
    }
    return node?.value;
  }

  /** The entry must be in the index. */
  remove(entry: Entry): void {
    this.slotOf(entry.tag).remove(entry.node as ListNode<Entry>);
    entry.node = undefined;
    this.size--;
  }

  entries(): Entry[] {
    return this.slots.flatMap((slot) => [...(slot ?? [])]);
  }

  /** By the top bits of a product, which every bit of the tag has a say in. */
  private slotOf({ high, low }: Tag): LinkedList<Entry> {
    const hash = Math.imul(Math.imul(high, 0x2c1b3c6d) ^ low, 0x9e3779b1 | 0);
    return (this.slots[hash >>> Math.clz32(this.slots.length - 1)] ??= new LinkedList());
  }

  private resize(slots: number): void {
    const entries = this.entries();
    this.slots = new Array<undefined>(slots);
    for (const entry of entries) entry.node = this.slotOf(entry.tag).push(entry);
  }
}
