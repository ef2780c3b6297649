/** Some consecutive places in one memory: a region, or the bytes of some control values. */
export interface Extent {
  readonly memory: object;
  readonly offset: number;
  readonly count: number;
}

export function endOf({ offset, count }: Extent): number {
  return offset + count;
}

export function overlap(a: Extent, b: Extent): boolean {
  return a.memory === b.memory && Math.max(a.offset, b.offset) < Math.min(endOf(a), endOf(b));
}

/** In a list that rises by offset, the index of the last that starts at or before `offset`. */
export function indexAt(list: readonly { readonly offset: number }[], offset: number): number {
  let low = 0;
  let high = list.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (list[middle].offset <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** From `offset` up to the next stretch, so many extents lie on top of each other. */
interface Stretch {
  readonly offset: number;
  depth: number;
}

/** A bag of extents, which can say quickly whether another overlaps any of them. */
export class ExtentBag {
  private readonly stretches = new Map<object, Stretch[]>();

  overlaps(extent: Extent): boolean {
    const list = this.stretches.get(extent.memory);
    if (list === undefined || extent.count === 0) return false;
    const index = indexAt(list, extent.offset);
    // Neighbors differ in depth, so the stretch after an empty one is not empty.
    return list[index].depth > 0 || list[index + 1]?.offset < endOf(extent);
  }

  add(extent: Extent): void {
    this.change(extent, (depth) => depth + 1);
  }

  remove(extent: Extent): void {
    this.change(extent, (depth) => depth - 1);
  }

  /** As `add`, for a bag that nothing leaves: extents that touch then become one. */
  merge(extent: Extent): void {
    this.change(extent, () => 1);
  }

  private change(extent: Extent, changed: (depth: number) => number): void {
    if (extent.count === 0) return;
    let list = this.stretches.get(extent.memory);
    if (list === undefined) this.stretches.set(extent.memory, (list = [{ offset: 0, depth: 0 }]));
    const first = splitAt(list, extent.offset);
    const end = splitAt(list, endOf(extent));
    for (let index = first; index < end; index++) list[index].depth = changed(list[index].depth);
    for (let index = end; index >= Math.max(1, first); index--) {
      if (list[index].depth === list[index - 1].depth) list.splice(index, 1);
    }
  }
}

/** Makes a stretch start at `offset`, and gives its index. */
function splitAt(list: Stretch[], offset: number): number {
  const index = indexAt(list, offset);
  if (list[index].offset === offset) return index;
  list.splice(index + 1, 0, { offset, depth: list[index].depth });
  return index + 1;
}

/** What is being read and what is being written. Only two reads can share an element. */
export class Accesses {
  private readonly reads = new ExtentBag();
  private readonly writes = new ExtentBag();

  of(writes: boolean): ExtentBag {
    return writes ? this.writes : this.reads;
  }

  conflictWith(extent: Extent, writes: boolean): boolean {
    return this.writes.overlaps(extent) || (writes && this.reads.overlaps(extent));
  }
}
