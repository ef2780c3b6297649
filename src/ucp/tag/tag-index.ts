import { LinkedList, type ListNode } from '../../ucs/linked-list.js';
import { FULL_MASK, tagsMatch, type Tag } from './tag.js';

const FEWEST_SLOTS = 8;

/** The entries that have one tag, oldest first. `next` has another tag in the same slot. */
interface Bucket<Entry> {
  readonly tag: Tag;
  readonly entries: LinkedList<Entry>;
  next: Bucket<Entry> | undefined;
}

/**
 * Finds the oldest entry with a given tag, without looking at entries that have other tags.
 * It is a hash table of its own, because a `Map` takes no 64-bit key but a BigInt, and allocates
 * anew each time that it runs empty, which here is after almost every message.
 */
export class TagIndex<Entry extends { readonly tag: Tag }> {
  /** Their number is a power of two. */
  private slots = new Array<Bucket<Entry> | undefined>(FEWEST_SLOTS).fill(undefined);
  private tags = 0;

  add(entry: Entry): ListNode<Entry> {
    const { tag } = entry;
    let bucket = this.bucketOf(tag);
    if (bucket === undefined) {
      if (++this.tags > this.slots.length) this.grow();
      this.insert((bucket = { tag, entries: new LinkedList(), next: undefined }));
    }
    return bucket.entries.push(entry);
  }

  oldest(tag: Tag): Entry | undefined {
    return this.bucketOf(tag)?.entries.first?.value;
  }

  remove(node: ListNode<Entry>): void {
    const bucket = this.bucketOf(node.value.tag) as Bucket<Entry>;
    bucket.entries.remove(node);
    if (bucket.entries.size > 0) return;
    this.tags--;
    const slot = this.slotOf(bucket.tag);
    let before = this.slots[slot];
    if (before === bucket) this.slots[slot] = bucket.next;
    while (before && before.next !== bucket) before = before.next;
    if (before) before.next = bucket.next;
  }

  entries(): Entry[] {
    return this.buckets().flatMap(({ entries }) => [...entries]);
  }

  /** The top bits of a product, which every bit of the tag has a say in. */
  private slotOf({ high, low }: Tag): number {
    const hash = Math.imul(Math.imul(high, 0x2c1b3c6d) ^ low, 0x9e3779b1 | 0);
    return hash >>> Math.clz32(this.slots.length - 1);
  }

  private bucketOf(tag: Tag): Bucket<Entry> | undefined {
    if (this.tags === 0) return undefined;
    let bucket = this.slots[this.slotOf(tag)];
    while (bucket && !tagsMatch(bucket.tag, tag, FULL_MASK)) bucket = bucket.next;
    return bucket;
  }

  private insert(bucket: Bucket<Entry>): void {
    const slot = this.slotOf(bucket.tag);
    bucket.next = this.slots[slot];
    this.slots[slot] = bucket;
  }

  private buckets(): Bucket<Entry>[] {
    const all: Bucket<Entry>[] = [];
    for (let bucket of this.slots) for (; bucket; bucket = bucket.next) all.push(bucket);
    return all;
  }

  private grow(): void {
    const buckets = this.buckets();
    this.slots = new Array<undefined>(2 * this.slots.length).fill(undefined);
    for (const bucket of buckets) this.insert(bucket);
  }
}
