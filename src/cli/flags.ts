import { Command, CommanderError, InvalidArgumentError } from 'commander';
import { loadAlgorithms } from '../files/load-algorithms.js';
import { loadPolicy, rulesFileIn } from '../files/load-policy.js';
import { checkParameterNames, parametersSetting } from '../ucg/chosen-parameters.js';
import { DEFAULT_SOCKETS, type Cluster } from '../ucg/cluster.js';
import { parseLibrary, type LibraryChoice } from '../ucg/library.js';
import { builtInRegistry, type Registry } from '../ucg/registry.js';
import type { RulesFile } from '../ucg/selection/ompi/rules-file.js';
import type { Policy } from '../ucg/selection/policy.js';
import type { ParameterValues } from '../ucg/parameters.js';
import { messageOf, UsageError } from '../ucs/errors.js';
import { printWarning } from '../ucs/log.js';
import { readSetting, type Environment } from '../ucs/settings.js';
import { parseTypedSize } from '../ucs/sizes.js';

export function newCommand(name: string, description: string): Command {
  return new Command(`ucg ${name}`)
    .description(description)
    .exitOverride()
    .configureOutput({ outputError: () => undefined });
}

/** Parses `args` into `command`. False means that it has only printed its help. */
export function parseArguments(command: Command, args: string[]): boolean {
  try {
    command.parse(args, { from: 'user' });
    return true;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return false;
    const cause = error.message.replace(/^error: /, '').replace(/\.$/, '');
    throw new UsageError(`${cause}; see ${command.name()} --help`);
  }
}

export function integerFlag(least: number): (text: string) => number {
  return (text) => {
    if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Give an integer, ${least} or more.`);
  };
}

export function sizeFlag(text: string): number {
  const bytes = parseTypedSize(text);
  if (bytes !== undefined && Number.isSafeInteger(bytes)) return bytes;
  throw new InvalidArgumentError('Give a size such as 512, 64k or 4m.');
}

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Adds the flags whose values form a `Cluster`. */
export function withClusterFlags(command: Command, nodes = 1, ppn = 1): Command {
  return command
    .option('--nodes <n>', 'number of nodes', integerFlag(1), nodes)
    .option('--ppn <n>', 'ranks on each node', integerFlag(1), ppn)
    .option('--sockets <n>', 'sockets on each node; 0 is unbound', integerFlag(0), DEFAULT_SOCKETS);
}

/** What the cluster flags come to. A number of `ranks` in all settles the flag that was left out. */
export function clusterIn(command: Command, ranks: number | undefined): Cluster {
  const { nodes, ppn, sockets } = command.opts<Cluster>();
  if (ranks === undefined) return { nodes, ppn, sockets };
  const given = (name: string): boolean => command.getOptionValueSource(name) === 'cli';
  const cluster = given('ppn')
    ? { nodes: given('nodes') ? nodes : Math.floor(ranks / ppn), ppn, sockets }
    : { nodes, ppn: Math.floor(ranks / nodes), sockets };
  if (cluster.nodes * cluster.ppn === ranks) return cluster;
  throw new UsageError(`${ranks} ranks do not fill the nodes evenly; give --nodes and --ppn alone`);
}

export interface EngineFlags {
  readonly algorithms?: readonly string[];
  readonly policy?: string;
  readonly strict?: boolean;
  readonly x?: string[];
  readonly library?: LibraryChoice;
  readonly param?: ParameterValues;
}

export function withAlgorithmsFlag(command: Command): Command {
  return command.option(
    '--algorithms <module>',
    'add the algorithms that a module exports',
    collect,
  );
}

export function withLibraryFlag(command: Command): Command {
  const help = 'whose algorithms and default policy: ucg (the default), ompi or all';
  return command.option('--library <name>', help, parseLibrary);
}

function parameterFlag(text: string, earlier: ParameterValues | undefined): ParameterValues {
  try {
    return { ...earlier, ...parametersSetting.type.parse(text) };
  } catch (error) {
    throw new InvalidArgumentError(`${messageOf(error)}; write it as in segmentBytes=8k.`);
  }
}

export function withParameterFlag(command: Command): Command {
  const help = "a value for an algorithm's own parameter, such as segmentBytes=8k";
  return command.option('--param <name=value>', help, parameterFlag);
}

/** Adds the flags that change which algorithms exist and which is chosen. */
export function withEngineFlags(command: Command): Command {
  return withParameterFlag(withLibraryFlag(withAlgorithmsFlag(command)))
    .option('--policy <file>', "a selection policy: a JSON file, a module or Open MPI's rules file")
    .option('--strict', 'make it an error to fall back from a chosen algorithm')
    .option('-x <name=value>', 'a setting, such as UCG_PLANC_UCX_BCAST_ATTR=I:4', collect);
}

/** What the engine flags and the environment come to. A `Selector` takes it as its options. */
export interface Engine {
  readonly registry: Registry;
  readonly policy: Policy | undefined;
  readonly strict: boolean;
  readonly env: Environment;
  readonly library?: LibraryChoice;
  readonly rulesFile?: RulesFile;
}

export async function loadEngine(flags: EngineFlags): Promise<Engine> {
  const env = { ...process.env };
  for (const assignment of flags.x ?? []) {
    const equals = assignment.indexOf('=');
    if (equals < 1) throw new UsageError(`-x ${assignment} gives no value; write -x NAME=VALUE`);
    env[assignment.slice(0, equals)] = assignment.slice(equals + 1);
  }
  const registry = builtInRegistry.with(await loadAlgorithms(flags.algorithms ?? []));
  const parameters = { ...readSetting(parametersSetting, env), ...flags.param };
  checkParameterNames(registry.all, parameters);
  if (flags.param) {
    const assignments = Object.entries(parameters).map(([name, value]) => `${name}=${value}`);
    env[parametersSetting.name] = assignments.join(',');
  }
  const policy = flags.policy === undefined ? undefined : await readPolicy(flags.policy, registry);
  const { strict = false, library } = flags;
  return { registry, policy, strict, env, library, rulesFile: rulesFileIn(env) };
}

/** Loads a policy and prints its warnings. */
export function readPolicy(path: string, registry: Registry): Promise<Policy> {
  return loadPolicy(path, registry, printWarning);
}

export function printJson(value: unknown): void {
  console.log(JSON.stringify(value, null, 2));
}
