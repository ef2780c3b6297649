import { labelOfTimed, type Comparison, type Timed } from '../../lab/compare/comparison.js';
import { scoreTable } from '../../lab/compare/score-table.js';
import { formatKnobs } from '../../lab/sweep/knobs.js';
import { describeBasis, formatMicroseconds, formatPercent } from '../../lab/words.js';
import { counted } from '../../ucs/plural.js';
import { formatSize } from '../../ucs/sizes.js';
import { formatCsv, formatTable } from '../table.js';

const PLACE = ['collective', 'nodes', 'ppn', 'bytes'];

/** A column that only some comparisons have. */
function optional<Value>(present: unknown, value: Value): Value[] {
  return present === undefined ? [] : [value];
}

export function formatScores({ method, basis, policies, cells }: Comparison): string {
  const [header, ...rows] = scoreTable(policies);
  return [
    `Loss against the best choice in ${counted(cells.length, 'cell')}, by ${method}:`,
    formatTable(header, rows),
    ...(basis ? describeBasis(basis) : []),
  ].join('\n');
}

/** Each policy has a column of the ids it chooses, and one of its losses. */
export function comparisonTable(comparison: Comparison): string {
  const [first] = comparison.cells;
  const header = [
    ...[...PLACE, ...optional(first.calls, 'calls'), 'best', 'time us'],
    ...optional(first.best.sinceLastArrivalUs, 'since last arrival'),
    ...comparison.policies.flatMap(({ name }) => [name, 'loss']),
  ];
  const rows = comparison.cells.map(({ collective, nodes, ppn, bytes, calls, best, choices }) => [
    ...[collective, nodes, ppn, formatSize(bytes), ...optional(calls, Number(calls?.toFixed(2)))],
    ...[labelOfTimed(best), formatMicroseconds(best.timeUs)],
    ...optional(best.sinceLastArrivalUs, formatMicroseconds(best.sinceLastArrivalUs ?? 0)),
    ...choices.flatMap(({ algorithm, loss }) => [algorithm, formatPercent(loss)]),
  ]);
  return `${formatTable(header, rows)}\n\n${formatScores(comparison)}`;
}

/** One row for each policy in each cell, the form that plotting tools take. */
export function comparisonCsv({ cells }: Comparison): string {
  const fields = (timed: Timed): (string | number)[] => [
    timed.algorithm,
    timed.isDefault ? 'default' : timed.name,
    formatKnobs(timed),
    timed.timeUs,
  ];
  const titles = ['algorithm', 'name', 'degrees', 'time_us'];
  return formatCsv(
    [
      ...[...PLACE, 'policy', ...titles, 'loss', ...titles.map((title) => `best_${title}`)],
      ...optional(cells[0].calls, 'calls'),
      ...optional(cells[0].best.sinceLastArrivalUs, 'since_last_arrival_us'),
    ],
    cells.flatMap(({ collective, nodes, ppn, bytes, calls, best, choices }) =>
      choices.map((choice) => [
        ...[collective, nodes, ppn, bytes, choice.policy],
        ...[...fields(choice), choice.loss, ...fields(best)],
        ...optional(calls, calls),
        ...optional(choice.sinceLastArrivalUs, choice.sinceLastArrivalUs),
      ]),
    ),
  );
}
