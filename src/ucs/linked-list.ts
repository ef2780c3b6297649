export interface ListNode<T> {
  readonly value: T;
  previous: ListNode<T> | undefined;
  next: ListNode<T> | undefined;
}

/** A queue from which any entry can be taken in constant time. */
export class LinkedList<T> {
  first: ListNode<T> | undefined = undefined;
  size = 0;
  private last: ListNode<T> | undefined = undefined;

  push(value: T): ListNode<T> {
    const node: ListNode<T> = { value, previous: this.last, next: undefined };
    if (this.last) this.last.next = node;
    else this.first = node;
    this.last = node;
    this.size++;
    return node;
  }

  shift(): T | undefined {
    const { first } = this;
    if (first) this.remove(first);
    return first?.value;
  }

  /** The node must be in this list. */
  remove({ previous, next }: ListNode<T>): void {
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    this.size--;
  }

  *[Symbol.iterator](): Iterator<T> {
    for (let node = this.first; node; node = node.next) yield node.value;
  }
}
