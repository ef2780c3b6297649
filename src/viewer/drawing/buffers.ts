import { COLLECTIVE_TRAITS } from '../../ucg/collectives.js';
import type { Block, BlockTable } from '../story/blocks.js';
import { numbersIn, showsNumbers } from '../story/numbers.js';
import type { Point } from './arrows.js';
import { describeBlock, drawBlock, drawMarks, holdsRanges, markGrid, shadeOf } from './block.js';
import { DANGER, FINAL, HIGHLIGHT, PAPER, partialShade, WRONG_FILL } from './palette.js';
import { boxKey, MARK, textWidth, type Picture, type Size } from './picture.js';
import type { Moment } from './ranks.js';
import { heading, roundStride, Rows } from './rows.js';
import { shape, type Shape } from './shape.js';

/** Narrower blocks are joined where they hold the same. */
const NARROWEST_COLUMN = 12;
/** A thinner row has room for its shade alone. */
const THINNEST_MARKED_ROW = 10;
/** The width that each of a cell's numbers is given, and how many it has at most. */
const [NUMBER_WIDTH, MOST_NUMBERS] = [42, 8];

const KEYS = {
  partial: boxKey('partial', { fill: partialShade(0.3) }),
  passing: boxKey('to pass on', { fill: partialShade(0) }),
  final: boxKey('final', { fill: FINAL }),
  fresh: boxKey('new', { fill: PAPER, stroke: HIGHLIGHT, 'stroke-width': 2 }),
  wrong: boxKey('wrong', { fill: WRONG_FILL, stroke: DANGER }),
  marks: {
    label: 'a mark for each rank',
    mark: shape('g', {}, drawMarks([0, 1, 2, 3, 4, 5], 8, { x: 0, y: 0, ...MARK })),
  },
};

/** What each rank holds once a round is over, or before it while its messages are in flight. */
export function drawBuffers(table: BlockTable, moment: Moment, size: Size): Picture {
  const { story, cuts } = table;
  const { collective, ranks } = story.scene.setup;
  const { reduces, rooted, vector } = COLLECTIVE_TRAITS[collective];
  const isBarrier = collective === 'barrier';
  const landed = moment.flightMs === undefined;
  const round = landed ? moment.round : moment.round - 1;

  const rows = new Rows(story.scene.topology, size.height);
  const scale = (size.width - rows.left - 2) / table.width;
  const column = (scale * table.width) / (cuts.length - 1);
  const gap = Math.min(column, rows.pitch) > 14 ? 3 : Math.min(column, rows.pitch) > 5 ? 1 : 0.4;
  const cell = { width: column - gap, height: rows.pitch - gap };
  const inWords = !reduces || holdsRanges(cell.width, ranks);
  const thin = rows.pitch < THINNEST_MARKED_ROW;

  const inNumbers = showsNumbers(story);
  const numbersOf = (block: Block): number[] | undefined => {
    const room = Math.min(
      MOST_NUMBERS,
      Math.floor(((block.to - block.from) * scale) / NUMBER_WIDTH),
    );
    return inNumbers ? numbersIn(story.algorithm.collective, block, Math.max(1, room)) : undefined;
  };

  /** One path for each shade, since thousands of elements would make the page stutter. */
  const drawThinRow = (rank: number): Shape => {
    const blocks = table.row(rank, round);
    const y = rows.middle(rank).toFixed(1);
    const paths = new Map<string, string>();
    let from = 0;
    blocks
      .map((block) => shadeOf(block, ranks))
      .forEach((shade, index, all) => {
        if (shade === all[index + 1]) return;
        const [left, right] = [from, (from = blocks[index].to)].map((at) =>
          Math.round(rows.left + at * scale),
        );
        paths.set(shade, `${paths.get(shade) ?? ''}M${left} ${y}H${right}`);
      });
    const shades = [...paths].map(([stroke, d]) => shape('path', { d, stroke }));
    return shape('g', { class: 'buffer', 'data-rank': rank, 'stroke-width': cell.height }, shades);
  };
  const describe = ({ x, y }: Point): string | undefined => {
    const rank = story.ranks.findIndex(
      (_, each) => Math.abs(rows.middle(each) - y) <= rows.pitch / 2,
    );
    const element = (x - rows.left) / scale;
    const block = rank < 0 ? undefined : table.row(rank, round).find(({ to }) => element < to);
    return block && element >= 0 ? `On rank ${rank}, ${describeBlock(block)}` : undefined;
  };
  const drawRow = (rank: number): Shape => {
    const blocks = table.row(rank, round);
    const cells = (column < NARROWEST_COLUMN ? joinAlike(blocks) : blocks).map((block) => {
      const box = {
        x: rows.left + block.from * scale + gap / 2,
        y: rows.top(rank) + gap / 2,
        width: Math.max(0.5, (block.to - block.from) * scale - gap),
        height: cell.height,
      };
      const fresh = block.fresh && landed && round > 0;
      return drawBlock({ ...block, fresh }, box, ranks, inWords, numbersOf(block));
    });
    return shape('g', { class: 'buffer', 'data-rank': rank }, cells);
  };
  const numbersTitle = reduces ? 'Each rank’s numbers, being summed' : 'Each rank’s numbers';
  const keys = [
    reduces || isBarrier ? KEYS.partial : rooted && vector && KEYS.passing,
    KEYS.final,
    !thin && KEYS.fresh,
    story.fault && KEYS.wrong,
    !inWords && !inNumbers && !thin && markGrid(cell, ranks) && KEYS.marks,
  ];
  return {
    width: size.width,
    height: rows.height,
    title: isBarrier
      ? 'Who each rank has heard from'
      : inNumbers
        ? numbersTitle
        : 'Whose data each rank holds',
    describe,
    keys: keys.flatMap((key) => key || []),
    shapes: [
      ...rows.drawMargin(moment.followed),
      ...(isBarrier ? [] : blockNumbers(cuts.map((cut) => rows.left + cut * scale))),
      ...story.ranks.map((_, rank) => (thin ? drawThinRow : drawRow)(rank)),
    ],
  };
}

function joinAlike(blocks: readonly Block[]): Block[] {
  const joined: Block[] = [];
  for (const block of blocks) {
    const last = joined.at(-1);
    const alike =
      last?.ranks === block.ranks && last.state === block.state && last.fresh === block.fresh;
    if (alike) joined[joined.length - 1] = { ...last, to: block.to };
    else joined.push(block);
  }
  return joined;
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
