import { InvalidArgumentError, type Command } from 'commander';
import type { EngineOptions } from '../../lab/engine-options.js';
import type { Disturbance } from '../../sim/disturbance.js';
import { DEFAULT_PRESET, PRESETS } from '../../sim/platform.js';
import type { Scenario } from '../../sim/scenario.js';
import { clusterLayout } from '../../ucg/cluster.js';
import { CALL_NAMES, parseCallName } from '../../ucg/collectives.js';
import { Selector } from '../../ucg/selection/selector.js';
import { printWarning } from '../../ucs/log.js';
import {
  clusterIn,
  integerFlag,
  loadEngine,
  sizeFlag,
  withClusterFlags,
  withEngineFlags,
  type EngineFlags,
} from '../flags.js';

export interface ScenarioFlags extends Omit<Scenario, 'collective' | 'commutative'>, EngineFlags {
  readonly ranks?: number;
  readonly nonCommutative?: boolean;
  readonly json?: boolean;
}

/** Adds the collective, and the flags that describe one call of it. */
export function withScenarioFlags(command: Command): Command {
  command.argument('<collective>', CALL_NAMES.join(', '));
  withClusterFlags(command)
    .option('--ranks <n>', 'ranks in all, in place of --ppn or --nodes', integerFlag(1))
    .option('--bytes <size>', 'size of the data; for a vector collective, of each block', sizeFlag)
    .option('--element-size <bytes>', 'bytes in an element (default: 4)', integerFlag(1))
    .option('--non-commutative', 'reduce with an operation whose order matters');
  return withEngineFlags(command).option('--json', 'print JSON');
}

export async function readScenario(command: Command): Promise<Scenario & EngineOptions> {
  const flags = command.opts<ScenarioFlags>();
  const { bytes, elementSize, root, inPlace, nonCommutative } = flags;
  const collective = parseCallName(command.args[0]);
  const cluster = clusterIn(command, flags.ranks);
  const { registry, ...engine } = await loadEngine(flags);
  const call = { collective, bytes, elementSize, root, inPlace, commutative: !nonCommutative };
  new Selector(clusterLayout(cluster), { ...engine, registry }).warnings.forEach(printWarning);
  return { ...call, ...cluster, ...engine, algorithms: registry.all };
}

export interface ModelFlags {
  readonly platform?: string;
  readonly noise?: number;
  readonly skew?: number;
  readonly late?: Record<number, number>;
  readonly seed?: number;
}

export function fractionFlag(text: string): number {
  const [, number, percent] = /^(\d+(?:\.\d*)?|\.\d+)(%?)$/.exec(text) ?? [];
  if (number === undefined) throw new InvalidArgumentError('Give a fraction such as 0.05 or 5%.');
  return Number(number) / (percent ? 100 : 1);
}

function microsecondsFlag(text: string): number {
  const [, number, unit = 'us'] = /^(\d+(?:\.\d+)?)(us|ms|s)?$/.exec(text.toLowerCase()) ?? [];
  if (number === undefined) throw new InvalidArgumentError('Give a time such as 50us or 2ms.');
  return Number(number) * { us: 1, ms: 1e3, s: 1e6 }[unit as 'us' | 'ms' | 's'];
}

function lateFlag(text: string, earlier: ModelFlags['late']): ModelFlags['late'] {
  const [, rank, time] = /^(\d+)[:=](.+)$/.exec(text) ?? [];
  if (rank === undefined) throw new InvalidArgumentError('Give a rank and a time, such as 3:50us.');
  return { ...earlier, [rank]: microsecondsFlag(time) };
}

/** Adds the flags of the simulator's model. */
export function withModelFlags(command: Command): Command {
  const presets = Object.keys(PRESETS).join(', ');
  return command
    .option('--platform <name|file>', `${presets} or a file (default: ${DEFAULT_PRESET})`)
    .option('--noise <fraction>', 'mean random slowdown, such as 10%', fractionFlag)
    .option('--skew <time>', 'start each rank at a random time up to this', microsecondsFlag)
    .option('--late <rank:time>', 'start one rank late, such as 3:50us', lateFlag)
    .option('--seed <n>', 'seed of the noise and the skew (default: 1)', integerFlag(0));
}

export function disturbanceOf({ noise, skew, late, seed }: ModelFlags): Disturbance {
  return { noise, skewUs: skew, lateUs: late, seed };
}
