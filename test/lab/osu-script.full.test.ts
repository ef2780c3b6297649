import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, ROOT, startCommand, ucg } from '../support/ucg.js';

const MPIRUN =
  'mpirun.openmpi --allow-run-as-root --oversubscribe --bind-to none --mca mpi_yield_when_idle 1 --mca btl self,tcp --mca btl_tcp_if_include lo --mca oob_tcp_if_include lo';

/** Open MPI writes down what each rank sent, in a file whose name the forced id ends. */
const WATCHED = `#!/bin/sh
id=$(echo "$*" | sed -n 's/.*allreduce_algorithm=\\([0-9]\\).*/\\1/p')
exec ${MPIRUN} --mca pml ob1,monitoring --mca pml_monitoring_enable 1 --mca pml_monitoring_enable_output 3 --mca pml_monitoring_filename "sent$id" "$@"
`;

test("the script measures under Open MPI's mpirun, goes on where it stopped, and leaves what --measured reads", async () => {
  const cwd = folderWith({ 'watched.sh': WATCHED });
  const source = join(ROOT, 'test/lab/osu-stand-in.c');
  const built = await startCommand(['mpicc.openmpi', '-o', 'osu_allreduce', source], { cwd })
    .result;
  expect(built).toMatchObject({ status: 0 });
  await ucg('bench allreduce --script sweep.sh --library ompi --nodes 1 --ppn 3 -m 6k:12k', {
    cwd,
  });
  const env = { MPIRUN: 'sh watched.sh', OSU_DIR: cwd, OUT: 'my times', REPEATS: '1' };
  const sweep = () => startCommand(['sh', 'sweep.sh'], { cwd, env }).result;
  expect(await sweep()).toMatchObject({ status: 0 });
  // The default, and all six algorithms but the segmented ring, which needs a segment size.
  expect(readdirSync(join(cwd, 'my times'))).toHaveLength(6);
  expect(await sweep()).toMatchObject({ status: 0, stdout: '' });

  // In three calls of each size, rank 1 sends the root 1 vector linearly, and rank 2 4/3 in a ring.
  const sent = (id, peer) =>
    Number(
      new RegExp(`^E\\t1\\t${peer}\\t(\\d+)`, 'm').exec(
        readFileSync(join(cwd, `sent${id}.1.prof`), 'utf8'),
      )[1],
    );
  const vectors = (bytes) => bytes / (3 * (6144 + 12_288));
  expect([vectors(sent(1, 0)), vectors(sent(4, 2))]).toEqual([
    expect.closeTo(1, 1),
    expect.closeTo(4 / 3, 1),
  ]);

  const { stdout } = await ucg(['compare', '--measured', 'my times', '--json'], { cwd });
  const { cells, basis } = JSON.parse(stdout);
  expect(cells).toMatchObject([6144, 12_288].map((bytes) => ({ nodes: 1, ppn: 3, bytes })));
  expect(basis).toEqual({ collectives: ['allreduce'], kind: 'measured', source: 'my times' });
});

test("for Hyper MPI it forces each of UCG's algorithms, and a failed run leaves no times", async () => {
  const cwd = folderWith();
  await ucg('bench bcast --script sweep.sh --nodes 2 --ppn 4 --bytes 8-64 --algorithm knomial', {
    cwd,
  });
  const run = (MPIRUN, OUT) =>
    startCommand(['sh', 'sweep.sh'], { cwd, env: { MPIRUN, OUT, REPEATS: '1' } }).result;
  await run('echo', 'echoed');
  expect(readFileSync(join(cwd, 'echoed/ucg-osu_bcast-2x4-knomial-f-m8-64-1.txt'), 'utf8')).toBe(
    '# library=ucg nodes=2 ppn=4 algorithm=knomial parameters=\n-np 8 -N 4 -x UCG_PLANC_UCX_BCAST_ATTR=I:10S:200 osu_bcast -f -m 8:64\n',
  );
  expect(await run('false', 'failed')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching('2 runs failed'),
  });
  expect((await ucg('tune --measured failed', { cwd })).stderr).toMatch('failed holds no times');

  // What other sizes or another library left in the folder does not pass for these runs.
  for (const change of ['--bytes 8-1k --algorithm knomial', '--bytes 8-64 --library ompi']) {
    await ucg(`bench bcast --script sweep.sh --nodes 2 --ppn 4 ${change}`, { cwd });
    expect((await run('echo', 'echoed')).stdout).toMatch('default');
  }
});
