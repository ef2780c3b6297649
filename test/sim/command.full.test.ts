import { compare, rankAlgorithms } from 'ucg-emu/lab';
import { expect, test } from 'vitest';
import { ucg } from '../support/ucg.js';

test('ucg sim advises no change for a near-tie', async () => {
  // Whatever runs, the late root's 10 ms are nearly all of the time.
  const call = 'sim bcast --nodes 8 --bytes 1k -x UCG_PLANC_UCX_BCAST_ATTR=I:6';
  expect((await ucg(call)).stdout).toContain('export UCG_PLANC_UCX_BCAST_ATTR');
  const { stdout } = await ucg(`${call} --late 0:10ms`);
  expect(stdout).toMatch(/since last arrival[^]*slower than.*\nKeep it/);
  expect(stdout).not.toContain('export');
});

test("the settings that it gives for one of Open MPI's algorithms make that run", async () => {
  const call = 'sim alltoall --nodes 8 --ppn 2 --bytes 1k';
  const { stdout } = await ucg(
    `${call} --library ompi -x OMPI_MCA_coll_tuned_use_dynamic_rules=1 -x OMPI_MCA_coll_tuned_alltoall_algorithm=2`,
  );
  const [, fastest] = /slower than \d+ ([\w-]+)/.exec(stdout);
  const env = Object.fromEntries(
    [...stdout.matchAll(/^export (\w+)=(.*)$/gm)].map((match) => match.slice(1)),
  );
  expect(JSON.parse((await ucg(`${call} --json`, { env })).stdout).name).toBe(fastest);
});

test('--param reaches the algorithm, and is refused where none has it', async () => {
  const call = 'sim bcast --nodes 3 --bytes 64k --param segmentBytes=8k --json';
  const run = JSON.parse((await ucg(`${call} --algorithm ompi-pipeline`)).stdout);
  expect(run).toMatchObject({ messages: 2 * 8, parameters: { segmentBytes: 8192 } });
  expect((await ucg(call)).stderr).toContain('no algorithm here has a parameter segmentBytes');
});

test.each([64, 1024, 2 ** 20])(
  'sim and compare find the same best alltoallv of %i',
  async (bytes) => {
    const { best } = rankAlgorithms({ collective: 'alltoallv', nodes: 8, ppn: 2, bytes });
    const { cells } = await compare({
      collectives: ['alltoallv'],
      nodes: [8],
      ppn: [2],
      bytes: [bytes],
    });
    expect(cells[0].best).toMatchObject({ name: best.name, timeUs: best.timeUs });
  },
);
