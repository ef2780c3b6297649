/** Gives how much work it did. */
export type Callback<Arg = unknown> = (arg: Arg) => number | void;

export interface CallbackEntry {
  readonly id: number;
  readonly callback: Callback<never>;
  readonly arg: unknown;
  readonly kind: 'fast' | 'slow' | 'oneshot';
  readonly key?: unknown;
}

interface Entry extends CallbackEntry {
  /** The dispatch that added it, and the last one that ran it. */
  readonly addedIn: number;
  ranIn: number;
}

export const FAST_SLOTS = 7;

/**
 * UCS's queue of progress callbacks. A few fast ones sit in an array; the slow ones and the
 * one-shots share one slot of that array, which is there only while it has something to run.
 * Any method but `dispatch` may be called from a callback, and no bystander is skipped for it.
 */
export class CallbackQueue {
  dispatching = false;
  private readonly fast: Entry[] = [];
  private readonly slow = new Set<Entry>();
  private readonly keyed = new Set<Entry>();
  private readonly byId = new Map<number, Entry>();
  private slowSlot: Entry | undefined = undefined;
  private lastId = 0;
  private round = 0;
  /** The next slot to look at in this dispatch. */
  private cursor = 0;

  get size(): number {
    return this.byId.size;
  }

  /** What the array holds, in the order that a dispatch runs it. */
  get fastEntries(): readonly CallbackEntry[] {
    return this.fast;
  }

  /** Gives the callback's id. A fast one that finds no slot waits among the slow ones. */
  add<Arg>(callback: Callback<Arg>, arg: Arg, kind: CallbackEntry['kind'] = 'fast'): number {
    if (kind !== 'fast' || !this.hasFreeSlot) return this.addLater(callback, arg, kind);
    const entry = this.enter(callback, arg, kind);
    this.fast.push(entry);
    return entry.id;
  }

  /** As `add`, but even a fast callback starts among the slow ones. */
  addLater<Arg>(callback: Callback<Arg>, arg: Arg, kind: CallbackEntry['kind'] = 'fast'): number {
    const entry = this.enter(callback, arg, kind);
    this.slow.add(entry);
    this.openSlowSlot();
    return entry.id;
  }

  /** Runs once, after the slow callbacks and after the earlier one-shots. */
  addOneshot<Arg>(key: unknown, callback: Callback<Arg>, arg: Arg): void {
    this.keyed.add(this.enter(callback, arg, 'oneshot', key));
    this.openSlowSlot();
  }

  /** The callback never runs again. Undefined if it was not in the queue. */
  remove(id: number): CallbackEntry | undefined {
    const entry = this.byId.get(id);
    if (entry === undefined) return undefined;
    this.byId.delete(id);
    if (!this.slow.delete(entry) && !this.keyed.delete(entry)) this.freeSlot(entry);
    return entry;
  }

  removeIf(predicate: (entry: CallbackEntry) => unknown): void {
    for (const entry of [...this.byId.values()]) if (predicate(entry)) this.remove(entry.id);
  }

  removeOneshots(key: unknown, predicate: (entry: CallbackEntry) => unknown): void {
    for (const entry of [...this.keyed]) {
      if (entry.key === key && predicate(entry)) this.remove(entry.id);
    }
  }

  /** Runs each callback once, and gives the sum of their work. Inside a callback it runs none. */
  dispatch(): number {
    if (this.dispatching) return 0;
    this.dispatching = true;
    const round = ++this.round;
    let work = 0;
    try {
      for (this.cursor = 0; this.cursor < this.fast.length;) {
        const entry = this.fast[this.cursor++];
        if (entry.ranIn !== round) work += this.run(entry);
      }
    } finally {
      this.dispatching = false;
    }
    return work;
  }

  private get hasFreeSlot(): boolean {
    return this.fast.length - (this.slowSlot ? 1 : 0) < FAST_SLOTS - 1;
  }

  private enter(
    callback: Callback<never>,
    arg: unknown,
    kind: Entry['kind'],
    key?: unknown,
  ): Entry {
    const addedIn = this.dispatching ? this.round : 0;
    const entry = { id: ++this.lastId, callback, arg, kind, key, addedIn, ranIn: 0 };
    this.byId.set(entry.id, entry);
    return entry;
  }

  private run(entry: Entry): number {
    entry.ranIn = this.round;
    const { lastId } = this;
    const work = entry.callback(entry.arg as never) || 0;
    // A callback that replaces itself would otherwise keep one dispatch going for ever.
    if (entry.addedIn === this.round) {
      for (const added of this.fast) if (added.id > lastId) added.ranIn = this.round;
    }
    return work;
  }

  /** The last entry moves into the hole, which may be behind the cursor. */
  private freeSlot(entry: Entry): void {
    const hole = this.fast.indexOf(entry);
    this.fast[hole] = this.fast[this.fast.length - 1];
    this.fast.pop();
    this.cursor = Math.min(this.cursor, hole);
  }

  private openSlowSlot(): void {
    if (this.slowSlot) return;
    this.slowSlot = this.enter(() => this.runSlow(), undefined, 'fast');
    this.byId.delete(this.slowSlot.id);
    this.fast.push(this.slowSlot);
  }

  private runSlow(): number {
    let work = 0;
    for (const entry of [...this.slow, ...this.keyed]) {
      if (!this.byId.has(entry.id)) continue;
      if (entry.kind === 'oneshot') this.remove(entry.id);
      work += this.run(entry);
      if (entry.kind === 'fast' && this.hasFreeSlot && this.slow.delete(entry)) {
        this.fast.push(entry);
      }
    }
    if (this.slowSlot && this.slow.size + this.keyed.size === 0) {
      this.freeSlot(this.slowSlot);
      this.slowSlot = undefined;
    }
    return work;
  }
}
