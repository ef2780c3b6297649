import { GROUP_IDS } from '../ucg/engine/tags.js';

/**
 * The group ids that one rank may give to new communicators. Rank r of p owns r + 1, r + 1 + p and
 * so on (0 is the world's), so no two ranks ever offer the same id, whatever else is in flight.
 */
export class GroupIds {
  /** The most ids that any rank owns. */
  readonly largestShare: number;
  private readonly taken = new Set<number>();
  private readonly first: number;
  private readonly capacity: number;
  private turn = 0;

  constructor(
    jobRank: number,
    private readonly jobSize: number,
  ) {
    this.first = jobRank + 1;
    this.largestShare = Math.ceil(GROUP_IDS / jobSize);
    this.capacity = Math.max(0, Math.ceil((GROUP_IDS - this.first) / jobSize));
  }

  /**
   * Goes round the ids, so that one just freed is the last to be used again. It gives a serial
   * number, which never repeats: the id, plus `GROUP_IDS` for each lap.
   */
  take(): number | undefined {
    while (this.taken.size < this.capacity) {
      const lap = Math.floor(this.turn / this.capacity);
      const id = this.first + this.jobSize * (this.turn++ % this.capacity);
      if (this.taken.has(id)) continue;
      this.taken.add(id);
      return id + lap * GROUP_IDS;
    }
    return undefined;
  }

  /** Another rank's id is that rank's to release, and is ignored here. */
  release(id: number): void {
    this.taken.delete(id);
  }
}
