import type { Environment } from '../../ucs/settings.js';
import type { Bootstrap } from './bootstrap.js';
import { Launched } from './launched.js';
import { CONTROL_FD_VARIABLE } from './launcher-protocol.js';
import { standalone } from './standalone.js';

/** Tells from the environment what started this process. */
export async function findBootstrap(env: Environment): Promise<Bootstrap> {
  if (env[CONTROL_FD_VARIABLE]) return new Launched(env);
  if (env.PMI_FD || env.PMI_PORT) return (await import('./cluster/pmi.js')).connectToPmi(env);
  if (env.OMPI_COMM_WORLD_RANK || env.SLURM_PROCID) {
    return (await import('./cluster/rendezvous.js')).rendezvousFor(env) ?? standalone;
  }
  return standalone;
}
