import type { ComparedCell, Comparison } from '../../lab/compare/comparison.js';
import { scoreTable } from '../../lab/compare/score-table.js';
import { describeBasis, describeCluster } from '../../lab/words.js';
import { FONT, INK, MUTED, RULE } from '../drawing/palette.js';
import { shape, toMarkup, type Shape } from '../drawing/shape.js';
import { curveLegend, curves } from './curves.js';
import { lossMap, winnersMap } from './maps.js';

const STYLE = `
body { font: 15px/1.45 ${FONT}; color: ${INK}; max-width: 1200px; margin: 0 auto; padding: 0 20px 40px; overflow-wrap: anywhere; }
h2 { border-top: 1px solid ${RULE}; margin-top: 32px; padding-top: 16px; }
h3 { margin: 24px 0 6px; }
p { color: ${MUTED}; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
.scrolls { overflow-x: auto; }
.scores :is(th, td) { padding: 4px 20px 4px 0; text-align: left; border-bottom: 1px solid ${RULE}; }
.scores :is(th, td):not(:first-child, :last-child) { text-align: right; }
.map { font-size: 13px; white-space: nowrap; }
.map th { font-weight: normal; color: ${MUTED}; padding: 2px 6px; }
.map th:first-child { text-align: right; }
.map td { min-width: 40px; padding: 3px 2px; text-align: center; border: 1px solid #e6eaef; }
.legend { display: flex; flex-wrap: wrap; gap: 4px 20px; list-style: none; margin: 6px 0; padding: 0; }
.legend li { display: flex; align-items: center; gap: 6px; }
.swatch { min-width: 28px; text-align: center; font-size: 13px; }
.charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(340px, 100%), 1fr)); gap: 12px; }
figure { margin: 0; }
figure svg { font-size: 12px; }
figcaption { text-align: center; font-weight: 600; }
`;

function groupBy(
  cells: readonly ComparedCell[],
  key: (cell: ComparedCell) => string,
): ComparedCell[][] {
  return [...new Set(cells.map(key))].map((each) => cells.filter((cell) => key(cell) === each));
}

function scores({ policies }: Comparison): Shape {
  const row = (tag: string, texts: string[]): Shape =>
    shape(
      'tr',
      {},
      texts.map((text) => shape(tag, {}, text)),
    );
  const [titles, ...lines] = scoreTable(policies);
  const [head, rows] = [row('th', titles), lines.map((line) => row('td', line))];
  return shape('div', { class: 'scrolls' }, shape('table', { class: 'scores' }, head, rows));
}

function section(cells: readonly ComparedCell[], policies: readonly string[]): Shape {
  const rows = groupBy(cells, describeCluster);
  const charts = shape('div', { class: 'charts' }, rows.map(curves));
  return shape(
    'section',
    {},
    shape('h2', {}, cells[0].collective),
    shape('h3', {}, 'The fastest algorithm, by layout and bytes'),
    winnersMap(rows),
    rows.some((row) => row.length > 1) && [
      shape('h3', {}, 'Time against size'),
      curveLegend(policies),
      charts,
    ],
    policies.flatMap((name, index) => [
      shape('h3', {}, `Loss of ${name}, in percent`),
      lossMap(rows, index),
    ]),
  );
}

/** One page with no scripts and no outside files. */
export function comparisonPage(comparison: Comparison): string {
  const title = 'Selection policies compared';
  const policies = comparison.policies.map(({ name }) => name);
  const body = shape(
    'body',
    {},
    shape('h1', {}, title),
    shape(
      'p',
      {},
      `Times come from ${comparison.method}. A loss says how much slower a policy's choice is than the best that was found. Point at a cell or a dot for its algorithm, degrees and time.`,
    ),
    comparison.basis && shape('p', { class: 'basis' }, describeBasis(comparison.basis).join(' ')),
    scores(comparison),
    groupBy(comparison.cells, ({ collective }) => collective).map((cells) =>
      section(cells, policies),
    ),
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
</head>
${toMarkup(body)}
</html>`;
}
