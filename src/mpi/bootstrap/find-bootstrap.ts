import type { Environment } from '../../ucs/settings.js';
import type { Bootstrap } from './bootstrap.js';
import { Launched } from './launched.js';
import { CONTROL_FD_VARIABLE, JOB_VARIABLES } from './launcher-protocol.js';
import { standalone } from './standalone.js';

/** What launchers tell a rank. A job that a rank starts gives its own ranks other values. */
const PLACE_VARIABLES = [
  ...[CONTROL_FD_VARIABLE, 'PMI_FD', 'PMI_PORT', 'PMI_RANK', 'HYDI_CONTROL_FD'],
  ...['OMPI_COMM_WORLD_RANK', 'PMIX_NAMESPACE', 'SLURM_PROCID', 'SLURM_STEP_ID'],
];

async function launcherIn(env: Environment): Promise<Bootstrap | undefined> {
  if (env[CONTROL_FD_VARIABLE]) return new Launched(env);
  if (env.PMI_FD || env.PMI_PORT) return (await import('./cluster/pmi.js')).connectToPmi(env);
  if (!env.OMPI_COMM_WORLD_RANK && !env.SLURM_PROCID) return undefined;
  return (await import('./cluster/rendezvous.js')).rendezvousFor(env);
}

/** A rank's child inherits the rank's variables, but not its place in the job. */
async function isChildOfRank(env: Environment, place: string): Promise<boolean> {
  const [, owner, taken] = /^(\d+) (.*)/s.exec(env[JOB_VARIABLES.taken] ?? '') ?? [];
  if (taken === place && Number(owner) !== process.pid) return true;
  // A worker thread is a child with the rank's own pid.
  if (taken === place && !(await import('node:worker_threads')).isMainThread) return true;
  const launcher = env[JOB_VARIABLES.launcherPid];
  return Boolean(launcher) && Number(launcher) !== process.ppid;
}

/** Tells from the environment what started this process, and marks its place as taken there. */
export async function findBootstrap(env: NodeJS.ProcessEnv): Promise<Bootstrap> {
  const place = PLACE_VARIABLES.map((name) => env[name] ?? '').join();
  const launched = (await isChildOfRank(env, place)) ? undefined : await launcherIn(env);
  if (launched) env[JOB_VARIABLES.taken] = `${process.pid} ${place}`;
  return launched ?? standalone;
}
