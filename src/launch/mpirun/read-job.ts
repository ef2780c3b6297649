import { readTextFile } from '../../files/read-text.js';
import { UsageError } from '../../ucs/errors.js';
import type { Environment } from '../../ucs/settings.js';
import type { JobOptions } from '../job-options.js';
import { COMMENT } from '../placement/hosts.js';
import { allFlags, Flags, type Segment } from './command-line.js';
import type { FlagName } from './flags.js';
import { exportedVariables, mcaVariables, parameterVariable } from './read-environment.js';
import { readPlacement } from './read-placement.js';

const MAX_FILE_BYTES = 8 << 20;
const INSPECTOR_PORT = 9229;
const PLACING: readonly FlagName[] = [
  ...(['perNode', 'perSocket', 'onePerNode', 'hostfile', 'hosts', 'mapBy', 'rankfile'] as const),
];

function readTimeout(flags: Flags, env: Environment): number | undefined {
  const text = flags.text('timeout') ?? (env.MPIEXEC_TIMEOUT || undefined);
  if (text === undefined) return undefined;
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);
  const source = flags.has('timeout') ? '--timeout' : 'MPIEXEC_TIMEOUT';
  throw new UsageError(`${source} ${JSON.stringify(text)} is not valid; give a number of seconds`);
}

function readInspect(flags: Flags, lastRank: number): JobOptions['inspect'] {
  if (!flags.has('inspect')) return undefined;
  const port = flags.has('view') ? undefined : flags.integer('port', 0, 65535);
  return { rank: flags.integer('inspect', 0, lastRank) ?? 0, port: port ?? INSPECTOR_PORT };
}

/** The job that an mpirun command line describes. */
export function readJob(
  segments: readonly Segment[],
  inherited: Environment,
  warn: (message: string) => void,
): JobOptions {
  const flags = allFlags(segments);
  const env = { ...inherited, ...mcaVariables(flags), ...parameterVariable(flags) };
  const placement = readPlacement(segments, env, (path, kind) =>
    readTextFile(path, kind, MAX_FILE_BYTES, COMMENT),
  );
  const lastRank = placement.hosts.length - 1;
  return {
    programs: segments.map(({ argv, flags: own }) => ({
      argv,
      cwd: own.text('directory'),
      env: exportedVariables(own, inherited, warn),
    })),
    placement,
    env,
    algorithms: flags.values('algorithms'),
    policy: flags.text('policy'),
    strict: flags.has('strict'),
    werror: flags.has('werror'),
    watchAll: flags.has('watchAll'),
    inspect: readInspect(flags, lastRank),
    stdinRank:
      flags.text('stdin') === 'none' ? undefined : (flags.integer('stdin', 0, lastRank) ?? 0),
    timeoutSeconds: readTimeout(flags, inherited),
    tagOutput: flags.lists('output', ['tag']) || flags.has('tagOutput'),
  };
}

/**
 * One job for each count of `-np 1,2,4`. Unless the flags place them, each rank has a node of its
 * own: on one node, the platform's network would play no part.
 */
export function readSimulatedJobs(
  [first, ...others]: readonly Segment[],
  inherited: Environment,
  warn: (message: string) => void,
): JobOptions[] {
  const { flags, argv } = first;
  if (others.length > 0) throw new UsageError('--platform runs one program; leave out the ":"');
  const isPlaced = PLACING.some((name) => flags.has(name));
  const spread = isPlaced
    ? []
    : [{ name: 'onePerNode' as const, spelling: '--pernode', values: [] }];
  const ranks = flags.all('ranks').at(-1);
  const counts = ranks?.values[0].split(',').map((count) => [{ ...ranks, values: [count] }]);
  return (counts ?? [[]]).map((count, index) => {
    const segment = { argv, flags: new Flags([...flags.uses, ...spread, ...count]) };
    return readJob([segment], inherited, index === 0 ? warn : () => undefined);
  });
}
