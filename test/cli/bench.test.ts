import { expect, test } from 'vitest';
import { ucg } from '../support/ucg.js';

const rowsOf = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/ {2,}/));

test("it takes the OSU benchmarks' flags and prints their table", async () => {
  const { status, stdout } = await ucg('bench allreduce -np 3 -m 8:32 -i 5 -x 1 -f -c');
  expect(status).toBe(0);
  const [, titles, ...rows] = rowsOf(stdout);
  expect(titles.join()).toBe(
    '# Size,Avg Latency(us),Min Latency(us),Max Latency(us),Iterations,Validation',
  );
  expect(rows.map(([size, , , , iterations, verdict]) => [size, iterations, verdict])).toEqual(
    ['8', '16', '32'].map((size) => [size, '5', 'Pass']),
  );
  for (const [, mean, least, most] of rows) {
    expect([least, mean, most].map(Number)).toEqual(
      [least, mean, most].map(Number).sort((a, b) => a - b),
    );
  }
});

test('all algorithms stand side by side, without those that cannot run', async () => {
  const { stdout } = await ucg('bench reducescatter --algorithm all --bytes 8 -i 2 --csv');
  const [header, ...rows] = stdout.trim().split('\n');
  expect(header).toBe(
    'bytes,algorithm,name,avgUs,minUs,maxUs,iterations,parameters,collective,nodes,ppn,library',
  );
  expect(rows.map((row) => row.split(',', 3).join())).toEqual(['8,0,basic', '8,1,ring']);
});

test('the forced algorithm is the one that runs, and wrong data fails validation', async () => {
  const files = {
    'idle.mjs': `export default { collective: 'bcast', id: 100, name: 'idle', *steps() {} };`,
  };
  const line = 'bench bcast --algorithms idle.mjs --algorithm idle --bytes 4 -i 2 -c --json';
  const { status, stdout } = await ucg(`${line} -x UCG_PLANC_UCX_BCAST_ATTR=I:1`, { files });
  expect(JSON.parse(stdout).results).toMatchObject([{ algorithm: 100, valid: false }]);
  expect(status).toBe(1);
});

test.each([
  ['bench alreduce', /did you mean .?allreduce/],
  ['bench allreduce -m 1:2', /whole 4-byte elements/],
  ['bench allreduce -m big', /MIN:MAX/],
  ['bench allreduce -m 1t', /limit of 1g/],
  ['bench allreduce -np 8 --algorithm ring --bytes 4', /as many elements as ranks/],
  ['bench latency -np 4', /2 ranks/],
  ['bench bcast --ranks 5 --nodes 2', /evenly/],
])('ucg %s is refused before anything runs', async (line, cause) => {
  const { status, stdout, stderr } = await ucg(line);
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
  expect(stderr.trim().split('\n')).toEqual([expect.stringMatching(cause)]);
});
