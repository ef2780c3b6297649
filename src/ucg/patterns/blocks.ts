import type { Blocks } from '../collectives.js';
import { Region } from '../region.js';
import { wrap } from './ring.js';

/** Cuts `data` into `parts` blocks; the first `count mod parts` are one element longer. */
export function evenBlocks(data: Region, parts: number): Blocks {
  const shorter = Math.floor(data.count / parts);
  const longerBlocks = data.count % parts;
  const start = (part: number): number => part * shorter + Math.min(part, longerBlocks);
  return (index) => {
    const part = wrap(index, parts);
    return data.slice(start(part), start(part + 1));
  };
}

/** Cuts `data` in two; the second half gets the odd element. */
export function halves(data: Region): [Region, Region] {
  const middle = Math.floor(data.count / 2);
  return [data.slice(0, middle), data.slice(middle)];
}

/** Joins each region to the one before it when the two lie back to back. */
export function joinAdjacent(regions: readonly Region[]): Region[] {
  const joined: Region[] = [];
  for (const region of regions) {
    const last = joined.at(-1);
    if (last?.memory === region.memory && last.offset + last.count === region.offset) {
      joined[joined.length - 1] = new Region(last.memory, last.offset, last.count + region.count);
    } else {
      joined.push(region);
    }
  }
  return joined;
}
