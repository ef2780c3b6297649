import { createServer } from 'node:net';
import { startCommand } from '../../support/ucg.js';

/** Starts one rank of `a.js` as srun would. */
export function startSlurmRank(rank, size, cwd, env) {
  const identity = { SLURM_JOB_ID: '7', SLURM_PROCID: `${rank}`, SLURM_STEP_NUM_TASKS: `${size}` };
  return startCommand([process.execPath, 'a.js'], {
    cwd,
    env: { ...identity, ...env },
  });
}

export async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}
