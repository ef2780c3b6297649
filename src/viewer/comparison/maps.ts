import { labelOfTimed, type ComparedCell, type Timed } from '../../lab/compare/comparison.js';
import { formatPercent } from '../../lab/words.js';
import { formatSize } from '../../ucs/sizes.js';
import { HUES, INK, PAPER } from '../drawing/palette.js';
import { shape, type Shape } from '../drawing/shape.js';
import { formatTime } from '../drawing/units.js';

/** One collective's cells: a row for each layout. Measured layouts may differ in their sizes. */
export type Rows = readonly (readonly ComparedCell[])[];

const { sky, orange, green, yellow, purple, blue, vermilion } = HUES;

/** Background and text. Each cell also shows its algorithm's id, so colour is never the only cue. */
const WINNER_COLOURS = [
  [sky, INK],
  [orange, INK],
  [blue, PAPER],
  [yellow, INK],
  [purple, INK],
  [green, '#000'],
  [vermilion, '#000'],
  ['#d7dce3', INK],
  ['#3d4757', PAPER],
  ['#d3ecfb', INK],
  ['#fbe6bb', INK],
];

/** One hue that darkens with the loss: the least loss of each shade, its background and its text. */
const LOSS_SHADES = [
  [0, PAPER, '#66707e'],
  [0.02, '#fdebdc', INK],
  [0.1, '#f9c59d', INK],
  [0.25, '#f0934f', INK],
  [0.5, '#bd4f00', PAPER],
  [1, '#702b00', PAPER],
] as const;

function painted(background: string, text: string): string {
  return `background:${background};color:${text}`;
}

function swatch(style: string, mark: string, meaning: string): Shape {
  return shape('li', {}, shape('span', { class: 'swatch', style }, mark), meaning);
}

function describe(choice: Timed): string {
  return `${labelOfTimed(choice)}, ${formatTime(choice.timeUs)}`;
}

function map(rows: Rows, draw: (cell: ComparedCell) => Shape): Shape {
  const all = [...new Set(rows.flat().map(({ bytes }) => bytes))].sort((a, b) => a - b);
  const sizes = all.map((bytes) => shape('th', { scope: 'col' }, formatSize(bytes)));
  const body = rows.map((row) =>
    shape(
      'tr',
      {},
      shape('th', { scope: 'row' }, `${row[0].nodes} x ${row[0].ppn}`),
      all.map((size) => row.filter(({ bytes }) => bytes === size).map(draw)[0] ?? shape('td', {})),
    ),
  );
  const head = shape('tr', {}, shape('th', {}, 'nodes x ppn'), sizes);
  return shape('div', { class: 'scrolls' }, shape('table', { class: 'map' }, head, body));
}

export function winnersMap(rows: Rows): Shape[] {
  const markOf = (best: Timed): string => (best.isDefault ? 'd' : `${best.algorithm}`);
  const names = new Map(
    rows.flat().map(({ best }) => [markOf(best), best.isDefault ? 'default' : best.name]),
  );
  const ids = [...names.keys()].sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  const styleOf = (id: string): string => {
    const [background, text] = WINNER_COLOURS[ids.indexOf(id) % WINNER_COLOURS.length];
    return painted(background, text);
  };
  return [
    shape(
      'ul',
      { class: 'legend' },
      ids.map((id) => swatch(styleOf(id), id, `${names.get(id)}`)),
    ),
    map(rows, ({ best }) =>
      shape('td', { style: styleOf(markOf(best)), title: describe(best) }, markOf(best)),
    ),
  ];
}

/** How many percent slower than the best one policy is in each cell. */
export function lossMap(rows: Rows, policy: number): Shape {
  return map(rows, ({ best, choices }) => {
    const { loss } = choices[policy];
    const [, background, text] = LOSS_SHADES.findLast(([least]) => loss >= least) ?? LOSS_SHADES[0];
    const title = `${describe(choices[policy])}: ${formatPercent(loss)} slower than ${describe(best)}`;
    return shape('td', { style: painted(background, text), title }, (100 * loss).toFixed(0));
  });
}
