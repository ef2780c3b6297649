import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readTrace } from '../../src/trace/read-trace.js';
import { folderWith, ucg } from '../support/ucg.js';

const program = (body) =>
  `import { init } from 'ucg-emu';\nconst world = await init();\n${body}\nawait world.finalize();`;

/** Rank 0 computes alone for 1 s, and then all share 8 s. */
const files = {
  '<a>.ts': program(`if (world.rank === 0) await world.compute(1);
    await world.barrier();
    await world.compute(8 / world.size);
    if (world.rank === 0) console.log(world.size, process.argv[2]);`),
};
const RUN = 'run --platform infiniband --compute declared';

test("a list of rank counts gives Amdahl's law as a table, as JSON and as a picture", async () => {
  const cwd = folderWith(files);
  const { stdout } = await ucg(`${RUN} -np 1,2,8 --plot a.svg <a>.ts word`, { cwd });
  expect(stdout).toBe(`1 word
2 word
8 word
ranks  nodes  time  speed-up  efficiency  waiting
    1      1   9 s      1.00        100%       0%
    2      2   5 s      1.80         90%      10%
    8      8   2 s      4.50         56%      44%
Times are simulated on infiniband, with computing as declared.
`);
  const picture = readFileSync(join(cwd, 'a.svg'), 'utf8');
  expect(picture.match(/<circle/g)).toHaveLength(3);
  expect(picture).not.toContain('<a>');

  const { runs } = JSON.parse((await ucg(`${RUN} -np 8,2 -N 4 --json <a>.ts`, { cwd })).stdout);
  expect(runs).toMatchObject([
    { ranks: 8, nodes: 2, speedUp: expect.closeTo(2.5, 4), efficiency: expect.closeTo(0.625, 4) },
    { ranks: 2, nodes: 1, timeUs: expect.closeTo(5e6, -2), stdout: ['2 undefined\n', ''] },
  ]);
});

test('a trace is on the simulated clock', async () => {
  const cwd = folderWith(files);
  const { stderr } = await ucg(`${RUN} -np 2 --trace t.json <a>.ts`, { cwd });
  expect(stderr).toMatch(/^ucg: 2 ranks on 2 nodes took 5 s, 10% of it waiting/);
  const { spans, outcome } = readTrace(join(cwd, 't.json'));
  const starts = spans.filter(({ kind }) => kind === 'collective').map(({ start }) => start);
  expect(starts).toEqual([0, 1e9]);
  expect(outcome).toMatchObject({ status: 0, time: expect.closeTo(5e9, -5) });
});

test.for([
  ['await world.bcast([1]);', 1, /^ucg: bcast at a\.ts:3:13 on ranks 0-7.*\n$/],
  ['if (world.rank === 3) null.x;', 1, /^ucg: rank 3 failed: .*\n +at .*a\.ts:3:28\)?\n$/],
  ['if (world.rank === 3) world.abort(7);', 7, /abort\(7\)/],
  ['await world.recvValue();', 1, /^ucg: deadlock: .*\n.*a\.ts:3:13/],
  ['for (;;) await world.barrier();', 110, /did not end within/],
])('%s ends the run with status %d', async ([body, expected, message]) => {
  const limit = expected === 110 ? 0.2 : 200;
  const line = `${RUN} -np 8 --timeout ${limit} a.ts`;
  const { status, stderr } = await ucg(line, { files: { 'a.ts': program(body) } });
  expect(stderr).toMatch(message);
  expect(status).toBe(expected);
});

test.for([
  ['run -np 1,2 a.ts', /a list of rank counts needs simulated time/],
  [`${RUN} -np 1,,2 a.ts`, /-np "" is not valid/],
  [`${RUN} -np 1,2 --trace t.json a.ts`, /a trace is of one run/],
  [`${RUN} -np 1,2 --plot a.png a.ts`, /the picture is SVG/],
  [`${RUN} -np 2 true`, /give a \.ts or \.js file/],
])('%s is refused', async ([line, message]) => {
  const { status, stderr } = await ucg(line, { files: { 'a.ts': program('') } });
  expect([status, stderr.split('\n').length]).toEqual([1, 2]);
  expect(stderr).toMatch(message);
});
