import type { DataContext } from '../collectives.js';
import type { Region } from '../region.js';
import { phase, recv, reduce, send, type Step, type Steps } from '../steps.js';

/**
 * Leaves in `data` the reduction of all ranks up to this one.
 *
 * @param onArrival gives one more step for each partial total that arrives, nearest ranks first
 */
export function* doublingScan(
  { group, data, scratch }: DataContext,
  onArrival?: (before: Region, first: boolean) => Step,
): Steps {
  yield phase('Each partial total takes in the one 1, 2, 4, ... ranks before it.');
  const before = scratch(data.count);
  for (let distance = 1; distance < group.size; distance *= 2) {
    const sends = group.rank + distance < group.size ? [send(group.rank + distance, data)] : [];
    const receives = group.rank >= distance ? [recv(group.rank - distance, before)] : [];
    yield [...sends, ...receives];
    if (receives.length === 0) continue;
    yield reduce(before, data);
    if (onArrival) yield onArrival(before, distance === 1);
  }
}
