import { labelOf } from '../lab/choice.js';
import { loadPlatform } from '../lab/load-platform.js';
import { exportSettings, type ExportedSettings } from '../lab/plan/export-settings.js';
import { lossOf } from '../lab/loss.js';
import { DEFAULT_PRESET, LEVELS } from '../sim/platform.js';
import {
  rankAlgorithms,
  simulate,
  type Ranking,
  type RankingQuery,
  type Simulation,
} from '../lab/simulate.js';
import { describePoint, formatMicroseconds, formatPercent } from '../lab/words.js';
import { COLLECTIVE_TRAITS } from '../ucg/collectives.js';
import { builtInRegistry } from '../ucg/registry.js';
import type { Degrees } from '../ucg/tuning.js';
import { UsageError } from '../ucs/errors.js';
import { counted } from '../ucs/plural.js';
import { integerFlag, newCommand, parseArguments, printJson } from './flags.js';
import {
  disturbanceOf,
  readScenario,
  withModelFlags,
  withScenarioFlags,
  type ModelFlags,
  type ScenarioFlags,
} from './lab/scenario-flags.js';
import { formatSettings } from './lab/settings-text.js';
import { formatTable } from './table.js';

const MANY_RANKS = 50_000;

interface Flags extends ScenarioFlags, ModelFlags {
  readonly algorithm?: string;
  readonly degree?: number;
}

function formatOne(run: Simulation): string {
  const rows = LEVELS.map((level) => [level, run.levels[level].messages, run.levels[level].bytes]);
  return [
    `${labelOf(run)} takes ${formatMicroseconds(run.timeUs)} us, in ${counted(run.steps, 'step')}.`,
    '',
    formatTable(['level', 'messages', 'bytes'], [...rows, ['all', run.messages, run.bytes]]),
  ].join('\n');
}

/** Settings that choose the run's algorithm from its size up to twice that. */
function settingsFor({ algorithm, degrees }: Simulation, query: RankingQuery): ExportedSettings {
  const { collective, bytes: size = 0 } = query;
  const bytes = COLLECTIVE_TRAITS[collective].sized ? ([size, 2 * size || 1] as const) : undefined;
  const rules = [{ collective, bytes, algorithm, degrees }];
  return exportSettings({ ...query, policy: { version: 1, rules } });
}

function formatRanking(query: RankingQuery, { selected, ranking, skipped }: Ranking): string {
  const best = selected.timeUs === ranking[0].timeUs ? selected : ranking[0];
  const loss = (run: Simulation): string => formatPercent(lossOf(run.timeUs, best.timeUs));
  const rows = ranking.map((run) => [
    run === selected ? '*' : '',
    labelOf(run),
    formatMicroseconds(run.timeUs),
    loss(run),
    run.steps,
    ...LEVELS.map((level) => run.levels[level].messages),
    run.levels.network.bytes,
  ]);
  const counts = LEVELS.map((level) => `${level} msgs`);
  const lines = [
    formatTable(['', 'algorithm', 'time us', 'loss', 'steps', ...counts, 'network bytes'], rows),
    ...skipped.map((each) => `  ${each.algorithm} ${each.name} is left out: it ${each.reason}.`),
    '',
  ];
  const verdict = `* is what runs now: ${labelOf(selected)}`;
  if (best === selected) return [...lines, `${verdict}, the fastest.`].join('\n');
  return [
    ...lines,
    `${verdict}, ${loss(selected)} slower than ${labelOf(best)}.`,
    'To run the fastest here (ucg tune covers every size, and tries other degrees):',
    formatSettings(settingsFor(best, query)),
  ].join('\n');
}

function degreesIn({ algorithm, degree }: Flags, query: RankingQuery): Degrees | undefined {
  if (degree === undefined) return undefined;
  if (algorithm === undefined)
    throw new UsageError('--degree is for one algorithm; give --algorithm');
  const { degrees } = builtInRegistry.with(query.algorithms).get(query.collective, algorithm);
  return Object.fromEntries(degrees.map((name) => [name, degree]));
}

export async function main(args: string[]): Promise<number> {
  const command = withScenarioFlags(
    newCommand('sim', 'Predict the time of one algorithm, or rank all that can take a call.'),
  )
    .option('--algorithm <id|name>', 'only this algorithm')
    .option('--degree <k>', 'all the tree degrees that --algorithm reads', integerFlag(2))
    .option('--root <rank>', 'the root (default: 0)', integerFlag(0))
    .option('--in-place', "skip the copy of a rank's own data, as IN_PLACE does");
  if (!parseArguments(withModelFlags(command), args)) return 0;
  const flags = command.opts<Flags>();
  const scenario = await readScenario(command);
  const { collective, nodes, ppn, bytes = 0 } = scenario;
  if (scenario.bytes === undefined && collective !== 'barrier') {
    throw new UsageError(`${collective} needs a size; give one such as --bytes 16k`);
  }
  const platform = await loadPlatform(flags.platform ?? DEFAULT_PRESET);
  const query = { ...scenario, ...disturbanceOf(flags), platform };
  const degrees = degreesIn(flags, query);
  if (nodes * ppn > MANY_RANKS) {
    // V8 can mistake so many ranks' steps for long-lived objects, which doubles the time.
    (await import('node:v8')).setFlagsFromString('--no-allocation-site-pretenuring');
  }

  const subject = { collective, nodes, ppn, platform: platform.name };
  const title = [
    `${describePoint({ collective, nodes, ppn, bytes })}, simulated on ${platform.name}.`,
    ...(platform.description === undefined ? [] : [platform.description]),
  ].join('\n');
  if (flags.algorithm !== undefined) {
    const run = simulate({ ...query, algorithm: flags.algorithm, degrees });
    if (flags.json) printJson({ ...subject, ...run });
    else console.log(`${title}\n\n${formatOne(run)}`);
  } else {
    const { withProgress } = await import('./progress.js');
    const result = await withProgress((onProgress) => rankAlgorithms({ ...query, onProgress }));
    const { selected, ...others } = result;
    if (flags.json) printJson({ ...subject, ...selected, ...others });
    else console.log(`${title}\n\n${formatRanking(query, result)}`);
  }
  return 0;
}
