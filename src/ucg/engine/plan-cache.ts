import type { BlockLayout, Call } from '../call.js';
import type { Plan } from './plan.js';

function isSameLayout(a: BlockLayout | undefined, b: BlockLayout | undefined): boolean {
  if (a === undefined || b === undefined) return a === b;
  for (let rank = 0; rank < a.counts.length; rank++) {
    if (a.counts[rank] !== b.counts[rank] || a.displs[rank] !== b.displs[rank]) return false;
  }
  return true;
}

/** The plans of one group's recent calls. A program repeats a few shapes, so a list is quickest. */
export class PlanCache {
  /** Most recently used last. */
  private readonly plans: Plan[] = [];

  constructor(private readonly capacity: number) {}

  find(call: Call): Plan | undefined {
    const { plans } = this;
    const last = plans.length - 1;
    for (let index = last; index >= 0; index--) {
      const plan = plans[index];
      const known = plan.call;
      const isSame =
        known.count === call.count &&
        known.collective === call.collective &&
        known.root === call.root &&
        known.elementSize === call.elementSize &&
        known.commutative === call.commutative &&
        known.inPlace === call.inPlace &&
        known.regular === call.regular &&
        (known.blocks === call.blocks || isSameLayout(known.blocks, call.blocks)) &&
        (known.sendBlocks === call.sendBlocks || isSameLayout(known.sendBlocks, call.sendBlocks));
      if (!isSame) continue;
      for (let later = index; later < last; later++) plans[later] = plans[later + 1];
      return (plans[last] = plan);
    }
    return undefined;
  }

  add(plan: Plan): void {
    if (this.plans.push(plan) > this.capacity) this.plans.shift();
  }

  clear(): void {
    this.plans.length = 0;
  }
}
