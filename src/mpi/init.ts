import { availableParallelism } from 'node:os';
import { makeBlocking } from '../transport/tcp/socket-internals.js';
import type { Algorithm } from '../ucg/algorithm.js';
import { builtInRegistry } from '../ucg/registry.js';
import type { Policy } from '../ucg/selection/policy.js';
import { UsageError } from '../ucs/errors.js';
import type { Environment } from '../ucs/settings.js';
import type { Roster } from './bootstrap/bootstrap.js';
import { findBootstrap } from './bootstrap/find-bootstrap.js';
import { Launched } from './bootstrap/launched.js';
import { JOB_VARIABLES } from './bootstrap/launcher-protocol.js';
import { Communicator } from './communicator.js';
import type { Watch } from './diagnosis/watch.js';
import { policyFrom } from './policy-option.js';
import { Runtime } from './runtime.js';

const LAUNCHER_GRACE_MS = 1000;

export interface InitOptions {
  /** Your own algorithms, which `*_ATTR` settings and policies can then choose. */
  readonly algorithms?: readonly Algorithm[];
  /** Rules, a function, or the path of a file that holds either. */
  readonly policy?: Policy | string;
  /** Makes it an error to fall back from an algorithm that a setting or the policy chose. */
  readonly strict?: boolean;
}

let joined = false;
/** A job of one can be started any number of times. */
const watches: Watch[] = [];
let isInsideHarness = (): boolean => false;

/** Where ranks share a process, `init` has no way to tell which of them is calling. */
export function refuseInitWhere(isInside: () => boolean): void {
  isInsideHarness = isInside;
}

async function algorithmsOfJob(env: Environment): Promise<Algorithm[]> {
  const paths = env[JOB_VARIABLES.algorithms];
  if (!paths) return [];
  const { loadAlgorithms } = await import('../files/load-algorithms.js');
  return loadAlgorithms(paths.split((await import('node:path')).delimiter));
}

/** Opens the spool of a traced job, and gives the function that starts recording. */
async function prepareRecording(
  rank: number,
  env: Environment,
): Promise<((runtime: Runtime) => void) | undefined> {
  const spool = env[JOB_VARIABLES.traceSpool];
  if (!spool) return undefined;
  const { spooledLog } = await import('../trace/spool-writer.js');
  const { recordSpans } = await import('./trace-recorder.js');
  const log = spooledLog(rank, spool, Number(env[JOB_VARIABLES.traceEpoch]));
  return log && ((runtime) => recordSpans(runtime, log));
}

/** A promise may rightly be awaited after `finalize`, so only the exit shows that it never was. */
function concludeAtExit(watch: Watch): void {
  if (watches.push(watch) > 1) return;
  process.on('exit', (status) => watches.forEach((each) => each.conclude(status !== 0)));
}

/** Joins the job that this process is part of. Without a launcher, that is a job of one rank. */
export async function init(options: InitOptions = {}): Promise<Communicator> {
  if (isInsideHarness()) {
    throw new UsageError(
      'init() cannot join the ranks of runRanks; use the communicator that it gives you, or run the file with runProgram',
    );
  }
  if (joined) throw new UsageError('init() was already called; pass its communicator around');
  const bootstrap = await findBootstrap(process.env);
  const isLaunched = bootstrap instanceof Launched;
  joined = bootstrap.size > 1 || isLaunched;
  // A launcher reads these through pipes, and a rank that fails exits at once.
  if (joined) [process.stdout, process.stderr].forEach(makeBlocking);
  const env = { ...process.env, ...bootstrap.env };
  const registry = builtInRegistry.with(options.algorithms).with(await algorithmsOfJob(env));
  const policyOfJob = env[JOB_VARIABLES.policy];
  const { warnings, ...loaded } = await policyFrom(policyOfJob || options.policy, registry, env);
  const strict = options.strict || Boolean(env[JOB_VARIABLES.strict]);

  const ranksPerCore = ({ topology }: Roster): number => {
    // The nodes of `ucg run` are only labels: all their ranks run here.
    const here = isLaunched ? bootstrap.size : topology.hierarchyOf(bootstrap.rank).node.size;
    return here / availableParallelism();
  };
  const setup = { env, registry, ...loaded, strict, ranksPerCore, graceMs: LAUNCHER_GRACE_MS };
  const watching = {
    warn: bootstrap.warn?.bind(bootstrap),
    watchAll: Boolean(env[JOB_VARIABLES.watchAll]),
  };
  const record = isLaunched ? await prepareRecording(bootstrap.rank, env) : undefined;
  const runtime = await Runtime.join(bootstrap, { ...setup, ...watching });
  record?.(runtime);
  concludeAtExit(runtime.watch);
  // The launcher has already warned about a policy of its own.
  if (bootstrap.rank === 0 && !policyOfJob)
    warnings.forEach((each) => runtime.engine.warnOnce(each));
  return new Communicator(runtime, runtime.world);
}
