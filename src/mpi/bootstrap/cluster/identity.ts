import { createHash } from 'node:crypto';
import { UsageError } from '../../../ucs/errors.js';
import { integerType, readSetting, type Environment } from '../../../ucs/settings.js';
import { JOB_VARIABLES } from '../launcher-protocol.js';

/** Who a rank is, as mpirun or srun says in its environment. */
export interface Identity {
  readonly rank: number;
  readonly size: number;
  /** The same on every rank of a job, and another for each job. */
  readonly key: string;
  /** How to give every rank a variable under this launcher. */
  readonly exportWith: string;
}

const OPEN_MPI = {
  rank: 'OMPI_COMM_WORLD_RANK',
  size: 'OMPI_COMM_WORLD_SIZE',
  // The last is a random secret that mpirun 4 makes for each job, and mpirun 5 seldom does.
  job: ['PMIX_NAMESPACE', 'OMPI_MCA_orte_precondition_transports'],
  exportWith: 'mpirun -x',
};

const SLURM = {
  rank: 'SLURM_PROCID',
  size: 'SLURM_NTASKS',
  job: ['SLURM_JOB_ID', 'SLURM_STEP_ID'],
  exportWith: 'export',
};

/** The step of the shell that salloc opens, which is one process whatever the allocation's size. */
const SALLOC_SHELL_STEP = '4294967290';

function launcherOf(env: Environment): typeof SLURM | undefined {
  // Inside a Slurm allocation, mpirun's ranks have Slurm's variables too.
  if (env[OPEN_MPI.rank]) return OPEN_MPI;
  if (env.SLURM_STEP_ID === SALLOC_SHELL_STEP) return undefined;
  if (env.SLURM_STEP_NUM_TASKS) return { ...SLURM, size: 'SLURM_STEP_NUM_TASKS' };
  // A batch script is told the allocation's size too, but is one process.
  return env[SLURM.size] && env.ENVIRONMENT !== 'BATCH' ? SLURM : undefined;
}

/** A command typed into `srun --pty bash` looks like one task of many, but no other will come. */
export function adviceForShell(env: Environment): string | undefined {
  if (!env.SLURM_PTY_PORT || env[OPEN_MPI.rank]) return undefined;
  return (
    'in the shell of srun --pty, plain node starts only one rank: use ucg run -np N, ' +
    'srun --overlap --mpi=pmi2 node, or for a job of one, env -u SLURM_PROCID -u PMI_FD node'
  );
}

export function identityIn(env: Environment): Identity | undefined {
  const launcher = launcherOf(env);
  if (launcher === undefined) return undefined;
  const read = (name: string, least: number): number =>
    readSetting({ name, type: integerType(least), default: '', help: '' }, env);
  const [rank, size] = [read(launcher.rank, 0), read(launcher.size, 1)];
  if (rank >= size) {
    throw new UsageError(`${launcher.rank}=${rank} must be below ${launcher.size}=${size}`);
  }
  const facts = [size, ...[...launcher.job, JOB_VARIABLES.token].map((name) => env[name])];
  const key = createHash('sha256').update(JSON.stringify(facts)).digest('hex');
  return { rank, size, key, exportWith: launcher.exportWith };
}
