import { describe, expect, test } from 'vitest';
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

const OPEN_MPI = 'mpirun.openmpi --allow-run-as-root --oversubscribe --mca oob_tcp_if_include lo';

const LAUNCHERS = {
  'ucg run': [process.execPath, UCG, 'run'],
  mpich: ['mpiexec.mpich'],
  'mpich with -pmi-port': ['mpiexec.mpich', '-pmi-port', '-iface', 'lo'],
  'Open MPI': `${OPEN_MPI} -x UCG_RENDEZVOUS=./meet`.split(' '),
};

describe.for(Object.keys(LAUNCHERS))('under %s', (name) => {
  const launch = (program, env) => {
    const command = [...LAUNCHERS[name], '-np', '4', process.execPath, 'a.js'];
    return startCommand(command, { cwd: userProject({ 'a.js': program }), env }).result;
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
    expect((await launch(failingProgram('world.abort(7)'))).status).toBe(7);
  });

  test('a rank that never calls init does not hang the others', async () => {
    const rank = 'process.env.PMI_RANK ?? process.env.PMI_ID ?? process.env.OMPI_COMM_WORLD_RANK';
    const program = `if ((${rank}) === '1') process.exit(0);${FIVE_COLLECTIVES}`;
    const { status, stderr } = await launch(program, { UCG_INIT_TIMEOUT: '1s' });
    expect(stderr).toContain('init()');
    expect(status).not.toBe(0);
  });
});

test.for(sessionsOf('docs/reference/clusters.md'))('the page: $command', (session) =>
  expectSession(session, { mpiexec: 'mpiexec.mpich', mpirun: OPEN_MPI }),
);
