import { UsageError } from '../ucs/errors.js';
import { LEVEL_STYLES } from './drawing/palette.js';
import { titleOf } from './drawing/sheets.js';
import { formatBytes } from './drawing/units.js';
import { BlockTable, type Block } from './story/blocks.js';
import {
  describeFault,
  describeRound,
  describeTotals,
  nameRound,
  rangesIn,
  sizeOf,
} from './story/narration.js';
import { numbersIn, showsNumbers } from './story/numbers.js';
import type { Story } from './story/story.js';

const MOST_JSON_BLOCKS = 1_000_000;
const KEY = 'A cell lists whose data a block holds: * is final, ! wrong, . empty.';
const NUMBERS_KEY = 'A cell has the first numbers of a block: * is final, ! wrong, . empty.';
/** How many numbers a row has, if its blocks are few. */
const ROW_NUMBERS = 8;
const STATE_MARKS = { empty: '', partial: '', final: '*', wrong: '!' };
const COMPACT_KEY =
  'A cell is one block: . is empty, 1 to 9 tenths of all ranks, # final, ! wrong.';

/** The rounds of a story as text, in lines of up to `columns` characters where it can. */
export function storyText(story: Story, rounds: readonly number[], columns: number): string {
  const table = new BlockTable(story);
  const rowsAt = (round: number): (readonly Block[])[] =>
    story.ranks.map((_, rank) => table.row(rank, round));
  const digits = String(story.ranks.length - 1).length;
  const blocks = table.cuts.length - 1;
  const room = (columns - `  rank  `.length - digits) / blocks - 1;
  const inNumbers = showsNumbers(story);
  const wordsOf = (block: Block): string => {
    const most = Math.ceil(ROW_NUMBERS / blocks);
    const words = inNumbers
      ? numbersIn(story.algorithm.collective, block, most)
      : rangesIn(block.ranks);
    return (words.join(',') || (block.state === 'empty' ? '.' : '')) + STATE_MARKS[block.state];
  };
  const cellWidth = widestCell(rounds, (round) => rowsAt(round).flat().map(wordsOf), room);
  const compact = cellWidth > room;
  const cell = (block: Block): string =>
    compact ? symbolOf(block, story.ranks.length) : wordsOf(block).padEnd(cellWidth + 1);

  let said = '';
  const sections = rounds.map((round) => {
    const sentence = describeRound(story, round);
    const title = `${nameRound(story, round)}.${sentence === said ? '' : ` ${sentence}`}`;
    said = sentence;
    const buffers = rowsAt(round).map((row, rank) =>
      `  rank ${String(rank).padStart(digits)}  ${row.map(cell).join('')}`.trimEnd(),
    );
    const { fault } = story;
    const found = fault?.round === round ? [`  Wrong: ${describeFault(story, fault)}`] : [];
    return [title.trimEnd(), ...messageLines(story, round, columns), ...buffers, ...found];
  });
  const head = [
    titleOf(story),
    describeTotals(story),
    compact ? COMPACT_KEY : inNumbers ? NUMBERS_KEY : KEY,
  ];
  // A user's names and sentences must not steer the terminal.
  return [head, ...sections]
    .map((lines) => lines.map((line) => line.replace(/\p{Cc}/gu, ' ')).join('\n'))
    .join('\n\n');
}

/** It stops at the first round that is too wide, since a large run has millions of cells. */
function widestCell(
  rounds: readonly number[],
  cellsAt: (round: number) => string[],
  room: number,
): number {
  let widest = 1;
  for (const round of rounds) {
    for (const { length } of cellsAt(round)) widest = Math.max(widest, length);
    if (widest > room) break;
  }
  return widest;
}

function symbolOf({ ranks, state }: Block, size: number): string {
  if (state !== 'partial') return { empty: '.', final: '#', wrong: '!' }[state];
  return String(Math.min(9, Math.ceil((10 * sizeOf(ranks)) / size)));
}

/** The round's traffic, then its messages, grouped by size and level. */
function messageLines(story: Story, round: number, columns: number): string[] {
  const { messages, stuck } = story.rounds[round];
  const groups = new Map<string, string[]>();
  for (const message of [...messages, ...stuck]) {
    const where = stuck.includes(message) ? 'stuck' : LEVEL_STYLES[message.level].label;
    const name = `${formatBytes(message.bytes)} ${where}:`;
    if (!groups.has(name)) groups.set(name, []);
    groups.get(name)?.push(`${message.src}->${message.dst}`);
  }
  return [...groups].flatMap(([name, pairs]) => {
    const lines = [`  ${name}`];
    for (const pair of pairs) {
      if (lines[lines.length - 1].length + pair.length >= columns) lines.push('   ');
      lines[lines.length - 1] += ` ${pair}`;
    }
    return lines;
  });
}

/** The same as `storyText`, as plain data. */
export function storyJson(story: Story, rounds: readonly number[]): unknown {
  const { algorithm, fault, outcome } = story;
  const table = new BlockTable(story);
  if (rounds.length * story.ranks.length * (table.cuts.length - 1) > MOST_JSON_BLOCKS) {
    const limit = MOST_JSON_BLOCKS.toLocaleString('en');
    throw new UsageError(`the JSON would hold over ${limit} blocks; give --step or fewer ranks`);
  }
  const all = story.rounds.flatMap(({ messages }) => messages);
  return {
    collective: story.scene.setup.collective,
    algorithm: algorithm.id,
    name: algorithm.name,
    parameters: story.parameters,
    view: story.scene.view,
    placement: story.scene.topology.placement,
    messages: all.length,
    bytes: all.reduce((sum, { bytes }) => sum + bytes, 0),
    timeUs: outcome?.timeUs ?? null,
    finding: fault
      ? { kind: fault.kind, message: fault.message, rank: fault.rank, step: fault.round }
      : null,
    steps: rounds.map((round) => ({
      step: round,
      phase: describeRound(story, round),
      messages: story.rounds[round].messages.map(({ src, dst, bytes, level }) => ({
        src,
        dst,
        bytes,
        level,
      })),
      buffers: story.ranks.map((_, rank) =>
        table.row(rank, round).map(({ from, to, ranks, state }) => ({
          from,
          to,
          ranks: rangesIn(ranks).join(','),
          state,
        })),
      ),
    })),
  };
}
