import { loadPlatform } from '../files/load-platform.js';
import { DEFAULT_PRESET } from '../sim/platform.js';
import { rankAlgorithms, simulate, type RankingQuery } from '../lab/simulate.js';
import { describePoint } from '../lab/words.js';
import { builtInRegistry } from '../ucg/registry.js';
import type { Degrees } from '../ucg/tuning.js';
import { UsageError } from '../ucs/errors.js';
import { integerFlag, newCommand, parseArguments, printJson } from './flags.js';
import {
  disturbanceOf,
  readScenario,
  withModelFlags,
  withScenarioFlags,
  type ModelFlags,
  type ScenarioFlags,
} from './lab/scenario-flags.js';
import { formatRanking, formatSimulation } from './lab/simulation-text.js';

const MANY_RANKS = 50_000;

interface Flags extends ScenarioFlags, ModelFlags {
  readonly algorithm?: string;
  readonly degree?: number;
}

function degreesIn({ algorithm, degree }: Flags, query: RankingQuery): Degrees | undefined {
  if (degree === undefined) return undefined;
  if (algorithm === undefined)
    throw new UsageError('--degree is for one algorithm; give --algorithm');
  const { degrees } = builtInRegistry
    .with(query.algorithms)
    .get(query.collective, algorithm, query.library);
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
  const query = { ...scenario, ...disturbanceOf(flags), platform, parameters: flags.param };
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
    const run = simulate({
      ...query,
      algorithm: flags.algorithm,
      degrees,
    });
    if (flags.json) printJson({ ...subject, ...run });
    else console.log(`${title}\n\n${formatSimulation(run)}`);
  } else {
    const { withProgress } = await import('./progress.js');
    const result = await withProgress((onProgress) => rankAlgorithms({ ...query, onProgress }));
    const { selected, ...others } = result;
    if (flags.json) printJson({ ...subject, ...selected, ...others });
    else console.log(`${title}\n\n${formatRanking(query, result)}`);
  }
  return 0;
}
