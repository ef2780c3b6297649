import { LinkedList, type ListNode } from '../../ucs/linked-list.js';
import { FULL_MASK, tagsMatch, type Tag } from './tag.js';

/** Thirty bits, which V8 keeps as a small integer. */
function hash({ high, low }: Tag): number {
  return (high ^ Math.imul(low ^ (low >>> 15), 0x9e3779b1) ^ (high >>> 30)) & 0x3fffffff;
}

/** Finds the oldest entry with a given tag, without looking at entries that have other tags. */
export class TagIndex<Entry extends { readonly tag: Tag }> {
  private readonly buckets = new Map<number, LinkedList<Entry>>();

  add(entry: Entry): ListNode<Entry> {
    const key = hash(entry.tag);
    let bucket = this.buckets.get(key);
    if (bucket === undefined) this.buckets.set(key, (bucket = new LinkedList()));
    return bucket.push(entry);
  }

  oldest(tag: Tag): Entry | undefined {
    let node = this.buckets.get(hash(tag))?.first;
    while (node && !tagsMatch(node.value.tag, tag, FULL_MASK)) node = node.next;
    return node?.value;
  }

  remove(node: ListNode<Entry>): void {
    const key = hash(node.value.tag);
    if (node.previous || node.next) this.buckets.get(key)?.remove(node);
    else this.buckets.delete(key);
  }

  entries(): Entry[] {
    return [...this.buckets.values()].flatMap((bucket) => [...bucket]);
  }
}
