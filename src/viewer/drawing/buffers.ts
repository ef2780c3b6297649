import { ranksIn } from '../../testing/verify/value.js';
import { COLLECTIVE_TRAITS } from '../../ucg/collectives.js';
import type { Block, BlockTable } from '../story/blocks.js';
import { rangesIn } from '../story/narration.js';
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
import { boxKey, CENTRED, label, textWidth, type Key, type Picture, type Size } from './picture.js';
import type { Moment } from './ranks.js';
import { heading, roundStride, Rows } from './rows.js';
import { shape, type Shape } from './shape.js';

interface Box extends Size {
  readonly x: number;
  readonly y: number;
}

/** What each rank holds once a round is over, or before it while its messages are in flight. */
export function drawBuffers(table: BlockTable, moment: Moment, size: Size): Picture {
  const { story, cuts } = table;
  const landed = moment.flightMs === undefined;
  const round = landed ? moment.round : moment.round - 1;
  const rows = new Rows(story.scene.topology, size.height);
  const scale = (size.width - rows.left - 2) / table.width;
  const column = (scale * table.width) / (cuts.length - 1);
  const gap = Math.min(column, rows.pitch) > 14 ? 3 : Math.min(column, rows.pitch) > 5 ? 1 : 0.4;

  const drawRow = (rank: number): Shape => {
    const cells = table.row(rank, round).map((block) => {
      const box = {
        x: rows.left + block.from * scale + gap / 2,
        y: rows.top(rank) + gap / 2,
        width: Math.max(0.5, (block.to - block.from) * scale - gap),
        height: rows.pitch - gap,
      };
      return drawBlock(table, { ...block, fresh: block.fresh && landed && round > 0 }, box);
    });
    return shape('g', { class: 'buffer', 'data-rank': rank }, cells);
  };
  const isBarrier = story.algorithm.collective === 'barrier';
  const subject = isBarrier ? 'Who each rank has heard from' : 'Whose data each rank holds';
  return {
    width: size.width,
    height: rows.height,
    title: subject,
    keys: keysOf(table),
    shapes: [
      ...rows.drawMargin(moment.followed),
      ...(isBarrier ? [] : blockNumbers(cuts.map((cut) => rows.left + cut * scale))),
      ...story.ranks.map((_, rank) => drawRow(rank)),
    ],
  };
}

function blockNumbers(edges: readonly number[]): Shape[] {
  const middles = edges.slice(1).map((edge, index) => (edge + edges[index]) / 2);
  if (middles.length === 1) return [heading('the whole buffer', middles[0])];
  const closest = Math.min(...middles.slice(1).map((x, index) => x - middles[index]));
  const every = roundStride(Math.max(1, (textWidth(String(middles.length), 11) + 5) / closest));
  const prefix = closest > textWidth(`block ${middles.length}`, 11) + 6 ? 'block ' : '';
  return middles.flatMap((x, index) =>
    index % every === 0 && x + 8 < edges[edges.length - 1] + 2 ? [heading(prefix + index, x)] : [],
  );
}

function drawBlock({ story }: BlockTable, block: Block, box: Box): Shape {
  const { state, fresh, from, to } = block;
  const ranks = ranksIn(block.ranks);
  const ranges = rangesIn(block.ranks);
  const partial = partialShade((ranks.length - 1) / story.ranks.length);
  const fill = { empty: PANEL, partial, final: FINAL, wrong: WRONG_FILL }[state];
  const ink = state === 'final' ? PAPER : state === 'wrong' ? DANGER : INK;
  const side = Math.min(box.width, box.height);
  const holds =
    ranks.length === 0 ? 'nothing' : `rank${ranks.length > 1 ? 's' : ''} ${ranges.join(', ')}`;
  const all = ranks.length === story.ranks.length && ranks.length > 1;
  const outline = fresh && { stroke: HIGHLIGHT, 'stroke-width': Math.min(3, side / 4) };
  const mark = Math.min(4, side / 2.5);
  return shape(
    'g',
    { class: `block ${state}`, 'data-from': from, 'data-to': to },
    shape('title', {}, `elements ${from} to ${to - 1}: ${holds}`),
    shape('rect', { ...box, rx: side > 12 ? 3 : undefined, fill, ...outline }),
    drawWords(all ? ['all'] : ranges, box, ink) ??
      (state === 'final' ? undefined : drawSlots(ranks, story.ranks.length, box, ink)),
    state === 'wrong' &&
      cross({ x: box.x + box.width - mark * 1.3, y: box.y + mark * 1.3 }, mark * 0.8),
  );
}

/** The contributors in words, on one line or one range a line, if they fit. */
function drawWords(ranges: string[], box: Box, fill: string): Shape[] | undefined {
  const sizeOf = (lines: string[]): number =>
    Math.min(
      16,
      (box.height - 2) / lines.length / 1.05,
      ...lines.map((line) => (box.width - 3) / (line === 'all' ? 1.4 : textWidth(line, 1))),
    );
  const [lines] = [[ranges.join(',')], ranges].sort((a, b) => sizeOf(b) - sizeOf(a));
  const size = Math.floor(sizeOf(lines));
  if (ranges.length === 0 || size < 9) return undefined;
  return lines.map((line, index) => {
    const y = box.y + box.height / 2 + (index - (lines.length - 1) / 2) * size * 1.05;
    return label(line, box.x + box.width / 2, y, size, { ...CENTRED, fill });
  });
}

/** The contributors as marks on a scale of all ranks, if that fits. */
function drawSlots(ranks: number[], slots: number, box: Box, stroke: string): Shape | undefined {
  const slot = (box.width - 2) / slots;
  if (slot < 1.2 || ranks.length === 0) return undefined;
  const y = (box.y + box.height / 2).toFixed(1);
  const d = ranks.map((rank) => `M${(box.x + 1 + rank * slot).toFixed(1)} ${y}h${slot.toFixed(2)}`);
  return shape('path', { d: d.join(''), stroke, 'stroke-width': Math.min(10, box.height / 2) });
}

function keysOf({ story }: BlockTable): Key[] {
  const { collective } = story.algorithm;
  const { reduces, rooted, vector } = COLLECTIVE_TRAITS[collective];
  const combines = reduces || collective === 'barrier';
  const partial = boxKey(combines ? 'partial' : 'to pass on', {
    fill: partialShade(combines ? 0.3 : 0),
  });
  return [
    ...(combines || (rooted && vector) ? [partial] : []),
    boxKey('final', { fill: FINAL }),
    boxKey('new', { fill: PAPER, stroke: HIGHLIGHT, 'stroke-width': 2 }),
    ...(story.fault ? [boxKey('wrong', { fill: WRONG_FILL, stroke: DANGER })] : []),
  ];
}
