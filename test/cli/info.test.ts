import { expect, test } from 'vitest';
import { ucg } from '../support/ucg.js';

test('ucg info lists algorithms, and settings with their defaults and values', async () => {
  const env = { UCG_LOG_LEVEL: 'debug', UCX_JOB_TOKEN: 'hush' };
  const { stdout } = await ucg('info', { env });
  expect(stdout).toMatch(/^allreduce +4 +ring +a commutative operation; at least as many/m);
  expect(stdout).toContain('UCG_PLANC_UCX_NPOLLS (3)');
  expect(stdout).toContain('UCG_LOG_LEVEL=debug (by default warn)');
  expect(stdout).not.toContain('hush');
});

test('it narrows to one collective, as JSON', async () => {
  const { algorithms, settings } = JSON.parse(
    (await ucg('info Reduce --library ucg --json')).stdout,
  );
  expect(algorithms.map(({ id }) => id)).toEqual([0, 1]);
  expect(settings.map(({ name, default: usual }) => `${name}=${usual}`)).toEqual([
    'UCG_PLANC_UCX_REDUCE_ATTR=',
    'UCG_PLANC_UCX_REDUCE_KNTREE_DEGREE=2',
  ]);
});

test("it lists Open MPI's algorithms for a call, with their parameters and settings", async () => {
  const { stdout } = await ucg('info gather --library ompi');
  expect(stdout.match(/^gatherv .*/gm).map((row) => row.split(/ +/).slice(1, 4).join(' '))).toEqual(
    [
      '51 ompi-basic-linear blocks',
      '52 ompi-binomial blocks',
      '53 ompi-linear-sync segmentBytes=0',
    ],
  );
  expect(stdout).toContain('OMPI_MCA_coll_tuned_gather_algorithm_segmentsize (0)');
});

test.each([
  ['info --param segment=8k', /no algorithm here has a parameter segment; there are/],
  ['info --param radix', /"radix" does not give a name a whole number/],
  ['info --library mpich', /unknown library "mpich"; use ucg, ompi or all/],
  ['info -x UCG_PLANC_UCX_NPOLLS=many', /NPOLLS="many".*integer/],
  ['info bcats', /did you mean .?bcast/],
  ['inof', /did you mean .?info/],
])('ucg %s is a usage error of one line', async (line, cause) => {
  const { status, stderr } = await ucg(line);
  expect(status).toBe(1);
  expect(stderr.trim().split('\n')).toEqual([expect.stringMatching(cause)]);
});
