import type { Region } from '../region.js';

/** A region cut into pieces of one length. The last holds what remains. */
export interface Segments {
  readonly count: number;
  at(index: number): Region;
}

/**
 * The elements in one of Open MPI's segments: `segmentBytes` rounded to the nearest element, a half
 * rounding down. A size below one element, such as 0, leaves all `count` of them in one segment.
 */
export function segmentLength(count: number, elementSize: number, segmentBytes: number): number {
  if (segmentBytes < elementSize) return count;
  return Math.min(count, Math.ceil(segmentBytes / elementSize - 0.5));
}

export function segmentsOf(data: Region, length: number): Segments {
  return {
    count: data.count <= length ? 1 : Math.ceil(data.count / length),
    at: (index) => data.slice(index * length, Math.min((index + 1) * length, data.count)),
  };
}
