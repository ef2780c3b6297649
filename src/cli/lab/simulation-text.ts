import { NEAR_TIE, winsClearly } from '../../lab/best.js';
import { labelOf } from '../../lab/choice.js';
import { lossOf } from '../../lab/loss.js';
import { settingsToRun } from '../../lab/settings-to-run.js';
import type { Ranking, RankingQuery, Simulation } from '../../lab/simulate.js';
import { formatMicroseconds, formatPercent } from '../../lab/words.js';
import { LEVELS } from '../../sim/platform.js';
import { counted } from '../../ucs/plural.js';
import { formatTable } from '../table.js';
import { formatSettings } from './settings-text.js';

const MARGIN = `${100 * NEAR_TIE}%`;

const startsLate = (run: Simulation): boolean => run.sinceLastArrivalUs < run.timeUs;

export function formatSimulation(run: Simulation): string {
  const rows = LEVELS.map((level) => [level, run.levels[level].messages, run.levels[level].bytes]);
  const sinceLast = `It ends ${formatMicroseconds(run.sinceLastArrivalUs)} us after the last arrival.`;
  return [
    `${labelOf(run)} takes ${formatMicroseconds(run.timeUs)} us, in ${counted(run.steps, 'step')}.`,
    ...(startsLate(run) ? [sinceLast] : []),
    '',
    formatTable(['level', 'messages', 'bytes'], [...rows, ['all', run.messages, run.bytes]]),
  ].join('\n');
}

export function formatRanking(query: RankingQuery, result: Ranking): string {
  const { selected, ranking, best, skipped } = result;
  const late = startsLate(selected);
  const rows = ranking.map((run) => [
    run === selected ? '*' : '',
    labelOf(run),
    formatMicroseconds(run.timeUs),
    ...(late ? [formatMicroseconds(run.sinceLastArrivalUs)] : []),
    formatPercent(lossOf(run.timeUs, best.timeUs)),
    run.steps,
    ...LEVELS.map((level) => run.levels[level].messages),
    run.levels.network.bytes,
  ]);
  const times = ['time us', ...(late ? ['since last arrival'] : [])];
  const counts = LEVELS.map((level) => `${level} msgs`);
  return [
    formatTable(['', 'algorithm', ...times, 'loss', 'steps', ...counts, 'network bytes'], rows),
    ...skipped.map((each) => `  ${each.algorithm} ${each.name} is left out: it ${each.reason}.`),
    '',
    ...verdictOn(query, result),
  ].join('\n');
}

function verdictOn(query: RankingQuery, result: Ranking): string[] {
  const { selected, ranking, best, recommended, skipped } = result;
  const running = `* is what runs now: ${labelOf(selected)}`;
  const adjustable = ranking.some((run) => run.parameters ?? Object.keys(run.degrees).length > 0);
  const caveat = adjustable ? ['ucg compare also tries other degrees and parameters.'] : [];
  if (best === selected) {
    const incomplete = skipped.some(({ pastLimits }) => pastLimits);
    return [`${running}, the fastest${incomplete ? ' of those simulated' : ''}.`, ...caveat];
  }
  const behind = (other: Simulation): string =>
    `${running}, ${formatPercent(lossOf(selected.timeUs, other.timeUs))} slower than ${labelOf(other)}.`;
  if (recommended === selected) {
    const keep = `Keep it: a simulated lead of ${MARGIN} or less is too small to act on.`;
    return [behind(best), keep, ...caveat];
  }
  const rivals = ranking.filter(
    (run) => run !== recommended && !winsClearly(best.timeUs, run.timeUs),
  );
  const close = `Too close to that to call without measuring: ${rivals.map(labelOf).join(', ')}.`;
  const settings = settingsToRun(recommended, query);
  return [
    behind(recommended),
    ...(rivals.length > 0 ? [close] : []),
    Object.keys(settings.env).length > 0
      ? `To run ${recommended.name} here (ucg tune covers every size, and tries other degrees):`
      : `A policy file can choose ${recommended.name} here, but no setting can:`,
    formatSettings(settings),
  ];
}
