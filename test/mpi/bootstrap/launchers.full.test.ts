import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { expectSession, sessionsOf } from '../../support/doc-sessions.js';
import {
  expectGone,
  failingProgram,
  FIVE_COLLECTIVES,
  okLines,
  pidsIn,
} from '../../launch/programs.js';
import { sortedLines, startCommand, UCG } from '../../support/ucg.js';
import { userProject } from '../../support/user-project.js';
import { startSlurm } from './slurm.js';

const slurm = await startSlurm();
afterAll(slurm.stop);

const OPEN_MPI = 'mpirun.openmpi --allow-run-as-root --oversubscribe --mca oob_tcp_if_include lo';

const LAUNCHERS = {
  'ucg run': [process.execPath, UCG, 'run'],
  mpich: ['mpiexec.mpich'],
  'mpich with -pmi-port': ['mpiexec.mpich', '-pmi-port', '-iface', 'lo'],
  'Open MPI': `${OPEN_MPI} -x UCG_RENDEZVOUS=./meet`.split(' '),
  srun: ['env', 'UCG_RENDEZVOUS=./meet', 'srun', '--mpi=none'],
  'srun with pmi2': ['srun', '--mpi=pmi2'],
};

describe.for(Object.keys(LAUNCHERS))('under %s', (name) => {
  const launch = (program, env) => {
    const cwd = userProject({ 'a.js': program });
    const launcher = [...(name.includes('srun') ? slurm.inside(cwd) : []), ...LAUNCHERS[name]];
    return startCommand([...launcher, '-n', '4', process.execPath, 'a.js'], { cwd, env }).result;
  };

  test('a rank that leaves without finalize is named', async () => {
    const { status, stderr } = await launch(failingProgram('process.exit(0)'));
    expect(stderr).toMatch(/rank 1 on .* finalize\(\)/);
    expect(status).not.toBe(0);
  });

  test('the five collectives pass', async () => {
    const { status, stdout, stderr } = await launch(FIVE_COLLECTIVES);
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    expect(sortedLines(stdout)).toEqual(okLines(4));
  });

  test.for(['throw new Error("boom")', ''])('a rank that does %j fails the job', async (fault) => {
    const { status, stdout } = await launch(failingProgram(fault));
    expect(status).not.toBe(0);
    await expectGone(pidsIn(stdout), 4);
  });

  test("abort gives the job's status", async () => {
    // Under pmi2, srun gives the highest status, which is that of the ranks that it has killed.
    const statuses = name.includes('pmi2') ? [7, 137] : [7];
    expect(statuses).toContain((await launch(failingProgram('world.abort(7)'))).status);
  });

  test('a rank that throws ends those that it has never talked to, and its error shows', async () => {
    const { status, stderr } = await launch(`import { init } from 'ucg-emu';
      const world = await init();
      if (world.rank === 1) throw new Error('boom');
      await world.recvValue();`);
    expect(stderr).toContain('boom');
    expect(status).not.toBe(0);
  });

  test('a rank that never calls init does not hang the others', async () => {
    const rank =
      'process.env.PMI_RANK ?? process.env.PMI_ID ?? process.env.OMPI_COMM_WORLD_RANK ?? process.env.SLURM_PROCID';
    const program = `if ((${rank}) === '1') process.exit(0);${FIVE_COLLECTIVES}`;
    const { status, stderr } = await launch(program, { UCG_INIT_TIMEOUT: '1s' });
    expect(stderr).toContain('init()');
    expect(status).not.toBe(0);
  });
});

test('in the shell of srun --pty, plain node is given advice, and each piece of it works', async () => {
  const node = process.execPath;
  const commands = [
    `${node} a.js`,
    `${node} ${UCG} run -np 3 a.js`,
    `srun --overlap --mpi=pmi2 ${node} a.js`,
    `env -u SLURM_PROCID -u PMI_FD ${node} a.js`,
  ];
  const typed = `[ $SLURM_PROCID = 0 ] || exit 0\nexec >output 2>&1\n${commands.join('\n')}`;
  const cwd = userProject({ 'a.js': FIVE_COLLECTIVES, typed });
  const terminal = ['script', '--quiet', '--command', 'srun -n 2 --pty bash typed', '/dev/null'];
  await startCommand([...slurm.inside(cwd), ...terminal], { cwd }).result;
  const output = readFileSync(join(cwd, 'output'), 'utf8');
  expect(output).toMatch(/srun --pty.*ucg run.*srun --overlap --mpi=pmi2.*env -u SLURM_PROCID/);
  expect(output.match(/^ok .*/gm).sort()).toEqual([1, 2, 3].flatMap(okLines).sort());
});

test.for(sessionsOf('docs/reference/clusters.md'))('the page: $command', (session) =>
  expectSession(session, { mpiexec: 'mpiexec.mpich', mpirun: OPEN_MPI }),
);
