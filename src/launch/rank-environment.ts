import { randomBytes } from 'node:crypto';
import { CONTROL_FD_VARIABLE, JOB_VARIABLES } from '../mpi/bootstrap/launcher-protocol.js';
import type { JobOptions } from './job-options.js';
import type { RankCommand } from './prepare-code.js';
import { CONTROL_FD } from './rank-process.js';

const TOKEN_BYTES = 16;

/** Each rank's environment. The names that tell a rank who it is are Open MPI's. */
export function rankEnvironments(
  options: JobOptions,
  commands: readonly RankCommand[],
): NodeJS.ProcessEnv[] {
  const { hosts, programOf } = options.placement;
  const token = randomBytes(TOKEN_BYTES).toString('hex');
  const shared: NodeJS.ProcessEnv = { ...(options.env ?? process.env) };
  for (const plugin of options.plugins ?? []) Object.assign(shared, plugin.env);

  const ranksOn = new Map<string, number>();
  const localRanks = hosts.map((host) => {
    const earlier = ranksOn.get(host) ?? 0;
    ranksOn.set(host, earlier + 1);
    return earlier;
  });

  return hosts.map((host, rank) => {
    const program = programOf?.[rank] ?? 0;
    return {
      ...shared,
      ...options.programs[program].env,
      OMPI_COMM_WORLD_RANK: `${rank}`,
      OMPI_COMM_WORLD_SIZE: `${hosts.length}`,
      OMPI_COMM_WORLD_LOCAL_RANK: `${localRanks[rank]}`,
      OMPI_COMM_WORLD_LOCAL_SIZE: `${ranksOn.get(host)}`,
      OMPI_COMM_WORLD_NODE_RANK: `${localRanks[rank]}`,
      OMPI_MCA_orte_app_num: `${program}`,
      PMIX_RANK: `${rank}`,
      [JOB_VARIABLES.token]: token,
      [JOB_VARIABLES.launcherPid]: commands[program].isScript ? `${process.pid}` : undefined,
      [JOB_VARIABLES.taken]: undefined,
      [CONTROL_FD_VARIABLE]: `${CONTROL_FD}`,
    };
  });
}
