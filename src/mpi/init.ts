import { availableParallelism } from 'node:os';
import { makeBlocking } from '../transport/tcp/socket-internals.js';
import type { Algorithm } from '../ucg/algorithm.js';
import { builtInRegistry } from '../ucg/registry.js';
import type { Policy } from '../ucg/selection/policy.js';
import { UsageError } from '../ucs/errors.js';
import type { Environment } from '../ucs/settings.js';
import type { Roster } from './bootstrap/bootstrap.js';
import { findBootstrap } from './bootstrap/find-bootstrap.js';
import { CONTROL_FD_VARIABLE, JOB_VARIABLES } from './bootstrap/launcher-protocol.js';
import { Communicator } from './communicator.js';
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

async function algorithmsOfJob(env: Environment): Promise<Algorithm[]> {
  const paths = env[JOB_VARIABLES.algorithms];
  if (!paths) return [];
  const { loadAlgorithms } = await import('../files/load-algorithms.js');
  return loadAlgorithms(paths.split((await import('node:path')).delimiter));
}

/** Joins the job that this process is part of. Without a launcher, that is a job of one rank. */
export async function init(options: InitOptions = {}): Promise<Communicator> {
  if (joined) throw new UsageError('init() was already called; pass its communicator around');
  const bootstrap = await findBootstrap(process.env);
  joined = bootstrap.size > 1 || CONTROL_FD_VARIABLE in process.env;
  // A launcher reads these through pipes, and a rank that fails exits at once.
  if (joined) [process.stdout, process.stderr].forEach(makeBlocking);
  const env = { ...process.env, ...bootstrap.env };
  const registry = builtInRegistry.with(options.algorithms).with(await algorithmsOfJob(env));
  const policyOfJob = env[JOB_VARIABLES.policy];
  const { policy, warnings } = await policyFrom(policyOfJob || options.policy, registry);
  const strict = options.strict || Boolean(env[JOB_VARIABLES.strict]);

  const ranksPerCore = ({ topology }: Roster): number => {
    // The nodes of `ucg run` are only labels: all their ranks run here.
    const emulated = CONTROL_FD_VARIABLE in env;
    const here = emulated ? bootstrap.size : topology.hierarchyOf(bootstrap.rank).node.size;
    return here / availableParallelism();
  };
  const setup = { env, registry, policy, strict, ranksPerCore, graceMs: LAUNCHER_GRACE_MS };
  const record = env[JOB_VARIABLES.traceSpool]
    ? (await import('./trace-recorder.js')).prepareRecording(bootstrap.rank, env)
    : undefined;
  const runtime = await Runtime.join(bootstrap, setup);
  record?.(runtime);
  // The launcher has already warned about a policy of its own.
  if (bootstrap.rank === 0 && !policyOfJob)
    warnings.forEach((each) => runtime.engine.warnOnce(each));
  return new Communicator(runtime, runtime.world);
}
