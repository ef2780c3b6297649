/** A binary heap: hands out the item with the least key first. */
export class MinHeap<Item> {
  private readonly keys: number[] = [];
  private readonly items: Item[] = [];
  private length = 0;

  get size(): number {
    return this.length;
  }

  /** Infinity when it is empty. */
  get leastKey(): number {
    return this.length > 0 ? this.keys[0] : Infinity;
  }

  add(key: number, item: Item): void {
    let hole = this.length++;
    while (hole > 0 && this.keys[(hole - 1) >> 1] > key) hole = this.move((hole - 1) >> 1, hole);
    this.keys[hole] = key;
    this.items[hole] = item;
  }

  takeLeast(): Item {
    const { keys } = this;
    const least = this.items[0];
    const last = --this.length;
    let hole = 0;
    for (let child = 1; child < last; child = 2 * hole + 1) {
      if (child + 1 < last && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= keys[last]) break;
      hole = this.move(child, hole);
    }
    this.move(last, hole);
    return least;
  }

  /** Gives the place that the entry has left. */
  private move(from: number, to: number): number {
    this.keys[to] = this.keys[from];
    this.items[to] = this.items[from];
    return from;
  }
}
