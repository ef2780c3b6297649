// Boxes in any number of dimensions: which overlap, and what some of them leave uncovered.
import type { Interval } from './policy.js';

export type Box = readonly Interval[];

/** Told how many boxes were looked at, so that the caller can set a limit. */
export type Meter = (looks: number) => void;

export function overlap(a: Box, b: Box): boolean {
  for (let axis = 0; axis < a.length; axis++) {
    if (a[axis][0] >= b[axis][1] || b[axis][0] >= a[axis][1]) return false;
  }
  return true;
}

/** The smallest box that holds them all. */
export function hull(boxes: readonly Box[]): Box {
  return boxes.reduce((all, box) =>
    all.map(([from, to], axis): Interval => [
      Math.min(from, box[axis][0]),
      Math.max(to, box[axis][1]),
    ]),
  );
}

const LEAF_SIZE = 16;

/** Gives a search for the items that overlap a box. It halves the items until few are left. */
export function indexOf<Item extends { readonly box: Box }>(
  items: readonly Item[],
  meter: Meter,
): (box: Box) => Item[] {
  const bounds = hull(items.map(({ box }) => box));
  const starts = bounds.map((_, axis) => new Set(items.map(({ box }) => box[axis][0])).size);
  const axis = starts.indexOf(Math.max(...starts));
  if (items.length <= LEAF_SIZE || starts[axis] === 1) {
    return (wanted) => {
      meter(items.length);
      return items.filter(({ box }) => overlap(box, wanted));
    };
  }
  const sorted = items.toSorted((a, b) => a.box[axis][0] - b.box[axis][0]);
  const middle = sorted.length >> 1;
  const [lower, upper] = [
    indexOf(sorted.slice(0, middle), meter),
    indexOf(sorted.slice(middle), meter),
  ];
  return (wanted) => (overlap(bounds, wanted) ? lower(wanted).concat(upper(wanted)) : []);
}

/** The parts of `whole` that lie outside all the covers, found by cutting them away. */
export function* uncovered(whole: Box, covers: readonly Box[], meter: Meter): Generator<Box> {
  const pending = [{ part: whole, covers }];
  for (let next; (next = pending.pop());) {
    const { part } = next;
    meter(next.covers.length);
    const touching = next.covers.filter((cover) => overlap(cover, part));
    if (touching.length === 0) yield part;
    const pieces = touching.length > 0 ? subtract(part, nextCut(part, touching)) : [];
    pending.push(...pieces.reverse().map((piece) => ({ part: piece, covers: touching })));
  }
}

/**
 * A cover that splits the first axes least, all but the last, so that one gap is not reported in
 * pieces. Of those the middle one, which halves what each piece has to look through.
 */
function nextCut(part: Box, covers: readonly Box[]): Box {
  const splits = covers.map((cover) => {
    let cuts = 0;
    for (let axis = 0; axis < part.length - 1; axis++) {
      cuts += +(part[axis][0] < cover[axis][0]) + +(cover[axis][1] < part[axis][1]);
    }
    return cuts;
  });
  const least = Math.min(...splits);
  const widest = covers.filter((_, index) => splits[index] === least);
  return widest[widest.length >> 1];
}

function subtract(box: Box, cover: Box): Box[] {
  const pieces: Box[] = [];
  let rest = box;
  cover.forEach(([coverFrom, coverTo], axis) => {
    const [from, to] = rest[axis];
    if (from < coverFrom) pieces.push(rest.with(axis, [from, coverFrom]));
    if (coverTo < to) pieces.push(rest.with(axis, [coverTo, to]));
    rest = rest.with(axis, [Math.max(from, coverFrom), Math.min(to, coverTo)]);
  });
  return pieces;
}
