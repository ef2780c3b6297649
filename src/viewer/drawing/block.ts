import { ranksIn } from '../../verify/value.js';
import type { Block } from '../story/blocks.js';
import { rangesIn, sizeOf } from '../story/narration.js';
import { cross } from './arrows.js';
import {
  DANGER,
  FINAL,
  HIGHLIGHT,
  INK,
  PANEL,
  PAPER,
  partialShade,
  WRONG_FILL,
} from './palette.js';
import { CENTRED, label, pointText, textWidth, type Size } from './picture.js';
import { shape, type Shape } from './shape.js';

const LEAST_FONT = 9;
const LEAST_MARK = 2.5;

export interface Box extends Size {
  readonly x: number;
  readonly y: number;
}

/** Whether a block of this width has room for a range of the highest ranks, such as `11-12`. */
export function holdsRanges(width: number, groupSize: number): boolean {
  return fontFor([`${groupSize - 1}-${groupSize - 1}`], { width, height: Infinity }) >= LEAST_FONT;
}

/** The side of each contributor's mark, and how many go in a row. Undefined if none would show. */
export function markGrid({ width, height }: Size, groupSize: number): [number, number] | undefined {
  const columns = Math.min(groupSize, Math.ceil(Math.sqrt((groupSize * width) / height)));
  const side = Math.min(8, (width - 3) / columns, (height - 3) / Math.ceil(groupSize / columns));
  return side >= LEAST_MARK ? [side, columns] : undefined;
}

/** Blocks darken as they fill. */
export function shadeOf({ state, ranks }: Block, groupSize: number): string {
  if (state === 'partial') return partialShade(Math.sqrt((sizeOf(ranks) - 1) / groupSize));
  return { empty: PANEL, final: FINAL, wrong: WRONG_FILL }[state];
}

export function describeBlock({ from, to, ranks }: Block): string {
  const holders = `rank${sizeOf(ranks) > 1 ? 's' : ''} ${rangesIn(ranks).join(', ')}`;
  return `elements ${from} to ${to - 1}: ${ranks ? holders : 'nothing'}`;
}

/**
 * A block, shaded by how many contributions it holds, and saying whose as far as there is room.
 *
 * @param inWords whether a partial block tries words before marks
 * @param numbers what to show instead of the contributors
 */
export function drawBlock(
  block: Block,
  box: Box,
  groupSize: number,
  inWords: boolean,
  numbers?: readonly number[],
): Shape {
  const { state, fresh, from, to } = block;
  const count = sizeOf(block.ranks);
  const ink = { empty: INK, partial: INK, final: PAPER, wrong: DANGER }[state];
  const side = Math.min(box.width, box.height);
  const outline = fresh && { stroke: HIGHLIGHT, 'stroke-width': Math.min(2.5, side / 8) };
  const inset = Math.min(6, side / 2);
  const contents = (): Shape[] | Shape | undefined => {
    if (numbers) {
      const more = numbers.length > 1 && numbers.length < to - from ? ['…'] : [];
      return drawWords([[...numbers, ...more].join('\u2002') || '?'], box, ink);
    }
    const words = count === groupSize && groupSize > 1 ? ['all'] : rangesIn(block.ranks);
    if (state === 'final') return drawWords(words, box, ink);
    const written = inWords ? drawWords(words, box, ink) : undefined;
    return written ?? drawMarks(ranksIn(block.ranks), groupSize, box);
  };
  return shape(
    'g',
    { class: `block ${state}`, 'data-from': from, 'data-to': to },
    shape('title', {}, describeBlock(block)),
    shape('rect', {
      ...box,
      rx: side > 12 ? 3 : undefined,
      fill: shadeOf(block, groupSize),
      ...outline,
    }),
    count > 0 && side >= LEAST_FONT && contents(),
    state === 'wrong' && cross({ x: box.x + box.width - inset, y: box.y + inset }, inset * 0.6),
  );
}

function fontFor(lines: string[], { width, height }: Size): number {
  const ems = Math.max(...lines.map((line) => (line === 'all' ? 1.4 : textWidth(line, 1))));
  const usual = Math.max(11, Math.min(18, width / 2.3));
  return Math.floor(Math.min(usual, (height - 2) / lines.length / 1.05, (width * 0.94 - 1) / ems));
}

/** On one line, or a range a line: whichever can be larger. */
function drawWords(ranges: string[], box: Box, fill: string): Shape[] | undefined {
  const [lines] = [[ranges.join(',')], ranges].sort((a, b) => fontFor(b, box) - fontFor(a, box));
  const size = fontFor(lines, box);
  if (size < LEAST_FONT) return undefined;
  return lines.map((line, index) => {
    const y = box.y + box.height / 2 + (index - (lines.length - 1) / 2) * size * 1.05;
    return label(line, box.x + box.width / 2, y, size, { ...CENTRED, fill });
  });
}

/** A small square for each contributor, where its rank would be in reading order. */
export function drawMarks(ranks: number[], groupSize: number, box: Box): Shape | undefined {
  const grid = markGrid(box, groupSize);
  if (grid === undefined) return undefined;
  const [side, columns] = grid;
  const left = box.x + (box.width - columns * side + 1) / 2;
  const top = box.y + (box.height - (Math.ceil(groupSize / columns) - 1) * side) / 2;
  const squares = ranks.map((rank) => {
    const corner = pointText(
      left + (rank % columns) * side,
      top + Math.floor(rank / columns) * side,
    );
    return `M${corner}h${(side - 1).toFixed(1)}`;
  });
  return shape('path', { d: squares.join(''), stroke: FINAL, 'stroke-width': side - 1 });
}
