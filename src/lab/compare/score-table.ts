import { describePoint, formatMicroseconds, formatPercent } from '../words.js';
import type { PolicyScore } from './comparison.js';

/** The titles, and then a row for each policy: the same in a terminal and on the page. */
export function scoreTable(scores: readonly PolicyScore[]): string[][] {
  const isTraced = scores[0].totalUs !== undefined;
  const columns = [
    { title: isTraced ? 'overall' : 'mean', key: 'meanLoss', format: formatPercent },
    { title: 'since last arrival', key: 'meanLossSinceLastArrival', format: formatPercent },
    { title: 'all calls us', key: 'totalUs', format: formatMicroseconds },
    { title: 'saves us', key: 'savedUs', format: formatMicroseconds },
    { title: 'worst', key: 'worstLoss', format: formatPercent },
  ] as const;
  const shown = columns.filter(({ key }) => scores[0][key] !== undefined);
  return [
    ['policy', ...shown.map(({ title }) => title), 'worst at'],
    ...scores.map((score) => [
      score.name,
      ...shown.map(({ key, format }) => format(score[key] ?? 0)),
      score.worstLoss > 0 ? describePoint(score.worstAt) : '',
    ]),
  ];
}
