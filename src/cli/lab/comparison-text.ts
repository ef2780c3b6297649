import { labelOf } from '../../lab/choice.js';
import type { Comparison, Timed } from '../../lab/sweep/compare.js';
import { describePoint, formatMicroseconds, formatPercent } from '../../lab/words.js';
import { counted } from '../../ucs/plural.js';
import { formatSize } from '../../ucs/sizes.js';
import { formatCsv, formatTable } from '../table.js';

const PLACE = ['collective', 'nodes', 'ppn', 'bytes'];

export function formatScores({ method, policies, cells }: Comparison): string {
  const rows = policies.map(({ name, meanLoss, worstLoss, worstAt }) => [
    name,
    formatPercent(meanLoss),
    formatPercent(worstLoss),
    worstLoss > 0 ? describePoint(worstAt) : '',
  ]);
  return [
    `Loss against the best choice in ${counted(cells.length, 'cell')}, by ${method}:`,
    formatTable(['policy', 'mean', 'worst', 'worst at'], rows),
  ].join('\n');
}

/** Each policy has a column of the ids it chooses, and one of its losses. */
export function comparisonTable(comparison: Comparison): string {
  const names = comparison.policies.flatMap(({ name }) => [name, 'loss']);
  const rows = comparison.cells.map(({ collective, nodes, ppn, bytes, best, choices }) => [
    ...[collective, nodes, ppn, formatSize(bytes)],
    ...[labelOf(best), formatMicroseconds(best.timeUs)],
    ...choices.flatMap(({ algorithm, loss }) => [algorithm, formatPercent(loss)]),
  ]);
  const table = formatTable([...PLACE, 'best', 'time us', ...names], rows);
  return `${table}\n\n${formatScores(comparison)}`;
}

/** One row for each policy in each cell, the form that plotting tools take. */
export function comparisonCsv({ cells }: Comparison): string {
  const fields = ({ algorithm, name, degrees, timeUs }: Timed): (string | number)[] => {
    const values = Object.entries(degrees).map(([degree, value]) => `${degree}=${value}`);
    return [algorithm, name, values.join(' '), timeUs];
  };
  const titles = ['algorithm', 'name', 'degrees', 'time_us'];
  return formatCsv(
    [...PLACE, 'policy', ...titles, 'loss', ...titles.map((title) => `best_${title}`)],
    cells.flatMap(({ collective, nodes, ppn, bytes, best, choices }) =>
      choices.map((choice) => [
        ...[collective, nodes, ppn, bytes, choice.policy],
        ...[...fields(choice), choice.loss, ...fields(best)],
      ]),
    ),
  );
}
