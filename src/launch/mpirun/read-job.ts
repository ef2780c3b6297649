import { readTextFile } from '../../files/read-text.js';
import { UsageError } from '../../ucs/errors.js';
import type { Environment } from '../../ucs/settings.js';
import type { JobOptions } from '../job-options.js';
import { allFlags, type Flags, type Segment } from './command-line.js';
import { exportedVariables, mcaVariables } from './read-environment.js';
import { readPlacement } from './read-placement.js';

const MAX_FILE_BYTES = 8 << 20;

function readTimeout(flags: Flags, env: Environment): number | undefined {
  const text = flags.text('timeout') ?? (env.MPIEXEC_TIMEOUT || undefined);
  if (text === undefined) return undefined;
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);
  const source = flags.has('timeout') ? '--timeout' : 'MPIEXEC_TIMEOUT';
  throw new UsageError(`${source} ${JSON.stringify(text)} is not valid; give a number of seconds`);
}

/** The job that an mpirun command line describes. */
export function readJob(
  segments: readonly Segment[],
  inherited: Environment,
  warn: (message: string) => void,
): JobOptions {
  const flags = allFlags(segments);
  const env = { ...inherited, ...mcaVariables(flags) };
  const placement = readPlacement(segments, env, (path, kind) =>
    readTextFile(path, kind, MAX_FILE_BYTES),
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
    stdinRank:
      flags.text('stdin') === 'none' ? undefined : (flags.integer('stdin', 0, lastRank) ?? 0),
    timeoutSeconds: readTimeout(flags, inherited),
    tagOutput: flags.has('tagOutput'),
  };
}
