import { join } from 'node:path';
import { expect, test } from 'vitest';
import { init } from '../../../src/index.js';
import { runProgram, runRanks } from '../../../src/testing/index.js';
import { failureOf } from '../../support/ranks.js';
import { folderWith } from '../../support/ucg.js';

const START = "import { init } from 'ucg-emu';\nconst world = await init();\n";
const END = '\nawait world.finalize();';
const IN_MAIN = (body) => `import { init } from 'ucg-emu';
async function main() { const world = await init();
${body}
await world.finalize(); }
main();`;

function run(source, options, others) {
  const folder = folderWith({ 'a.ts': source, ...others });
  return runProgram(join(folder, 'a.ts'), { ranks: 2, log: () => undefined, ...options });
}

test('each rank has its own modules, output, arguments and variables', async () => {
  const source = `#!/usr/bin/env node
    import { init } from 'ucg-emu';
    import { argv } from 'node:process';
    import { basename } from 'node:path';
    import shared from 'installed';
    import { next } from './counter.js';
    export const world = await init();
    const { twice } = await import('./old.cjs');
    const sum: number = await world.allreduceValue(twice(next()));
    console.log(sum, argv.slice(2), process.env.WORD, basename(import.meta.url), shared);
    process.stderr.write('é' + world.rank);${END}`;
  const others = {
    'counter.ts': 'let count = 0; export const next = () => ++count;',
    'old.cjs':
      "require('node:assert')(__filename.endsWith('old.cjs')); exports.twice = (n) => 2 * n;",
    'node_modules/installed/index.js': 'module.exports = 7;',
  };
  const options = { ranks: 3, args: ['x y'], env: (rank) => ({ WORD: `w${rank}` }) };
  expect(await run(source, options, others)).toMatchObject({
    stdout: [0, 1, 2].map((rank) => `6 [ 'x y' ] w${rank} a.ts 7\n`),
    stderr: ['é0', 'é1', 'é2'],
    warnings: [],
  });
});

test("Node's helpers see the rank, not the process", async () => {
  const source = `import { parseArgs } from 'node:util';
    import { createRequire } from 'node:module';
    import './old.cjs';
    ${START}const data = createRequire(import.meta.url)('./data.json');
    process.on('exit', (status) => console.log(status, ++data.count));
    console.log(parseArgs({ options: { n: { type: 'string' } } }).values.n);${END}`;
  const others = {
    'data.json': '{ "count": 0 }',
    'old.cjs': 'console.log(require.main===module, module !== require.main);',
  };
  const { stdout } = await run(source, { args: ['--n', '5'] }, others);
  expect(stdout).toEqual(['false true\n5\n0 1\n', 'false true\n5\n0 1\n']);
});

test('what would give a wrong answer is refused', async () => {
  const shared =
    "import { createRequire } from 'node:module'; createRequire(import.meta.url)('./b.cjs');";
  await expect(run(shared, {}, { 'b.cjs': '' })).rejects.toThrow(/cannot each load \.\/b\.cjs/);
  await expect(run('', { platform: 'ethernet' })).rejects.toThrow(/no rank called init/);
});

test('a rank lives until its work is done, or until it exits', async () => {
  const body = `await new Promise((wake) => setTimeout(wake, 20));
    await world.compute(world.rank);
    await world.finalize();
    setInterval(() => console.log('late'), 1000);
    setTimeout(() => { console.log(world.wtime()); process.exit(0); }, 10);`;
  const { stdout, timeUs } = await run(IN_MAIN(body), { platform: 'ethernet' });
  expect([stdout, timeUs]).toEqual([['0\n', '1\n'], 1e6]);
});

test("the program's own options to init() hold", async () => {
  const source = `import { defineAlgorithm, init } from 'ucg-emu';
    const mine = defineAlgorithm({ collective: 'barrier', id: 100, name: 'mine', *steps() {} });
    const world = await init({ algorithms: [mine], policy: () => 100 });
    await world.barrier();${END}`;
  expect((await run(source)).trace.collectives[1].algorithmName).toBe('mine');
});

test.for([
  ['a deadlock', IN_MAIN('await world.recvValue();'), 'DeadlockError', /recvValue .*a\.ts:3:13/],
  [
    'a mismatch',
    `${START}await world.bcast(new Int8Array(world.rank + 1));${END}`,
    'MismatchError',
    /a\.ts:3:13/,
  ],
  [
    'an error in main',
    IN_MAIN('if (world.rank) throw new Error("no");'),
    'RankError',
    /^rank 1 failed: no$/,
  ],
  [
    'an error in a timer',
    `${START}setTimeout(() => world.rank && null.x);${END}`,
    'RankError',
    /^rank 1 failed: .*null/,
  ],
  [
    'an exit status',
    `${START}process.exitCode = 3 * world.rank;${END}`,
    'RankError',
    /^rank 1 .*status 3/,
  ],
  ['no finalize', START, 'RankError', /without calling finalize/],
  [
    'no init',
    "import { init } from 'ucg-emu'; if (process.env.OMPI_COMM_WORLD_RANK === '0') await init();",
    'RankError',
    /^rank 1 .*without calling init/,
  ],
  [
    'a computed import',
    'const name = "./a.ts"; await import(name);',
    'RankError',
    /by a computed name/,
  ],
  ['bad syntax', '\nconst = 1;', 'UsageError', /a\.ts:2:7: Expected identifier/],
])('%s ends the run', async ([, source, name, message]) => {
  expect(await failureOf(run(source))).toMatchObject({
    name,
    message: expect.stringMatching(message),
  });
});

test("an error has the user's line, and what the ranks had printed", async () => {
  const source = `${START}console.log(world.rank); await world.barrier();\nif (world.rank) throw new Error();${END}`;
  const { stack, stdout } = await failureOf(run(source));
  expect(stack).toMatch(/\n +at .*a\.ts:4:23/);
  expect(stdout).toEqual(['0\n', '1\n']);
});

test('a warning is given once for all the ranks, and werror makes it a failure', async () => {
  const source = `${START}world.barrier();${END}`;
  const warning = /barrier at .*a\.ts:3:7 on ranks 0-1: it was never awaited/;
  expect((await run(source)).warnings).toEqual([expect.stringMatching(warning)]);
  await expect(run(source, { werror: true })).rejects.toThrow(warning);
});

test('watchAll sees a mistake that comes late', async () => {
  const warningsOf = async (options) => {
    const { warnings } = await runRanks({ ranks: 1, log() {}, ...options }, async (world) => {
      for (let call = 0; call < 1000; call++) await world.barrier();
      world.barrier();
    });
    return warnings.length;
  };
  expect([await warningsOf({}), await warningsOf({ watchAll: true })]).toEqual([0, 1]);
});

test("a rank's failure names the call that it had not awaited", async () => {
  const failing = runRanks({ ranks: 1 }, (world) => {
    world.barrier();
    throw new Error('wrong');
  });
  await expect(failing).rejects.toThrow(/wrong\nbarrier at .* is an await missing/);
});

test('init() inside runRanks is refused, and outside it is not', async () => {
  await expect(runRanks({ ranks: 2 }, () => init())).rejects.toThrow(/with runProgram/);
  const world = await init();
  expect(world.size).toBe(1);
  await world.finalize();
});

test.for([
  [['missing.ts', { ranks: 2 }], /program missing\.ts is not a file/],
  [[() => undefined, { ranks: 2 }], /the program's path/],
  [['a.ts'], /second argument/],
  [['a.ts', { ranks: 2, args: [1] }], /args must be a list of strings/],
])('runProgram%j is refused', async ([args, message]) => {
  await expect(runProgram(...args)).rejects.toThrow(message);
});
