import { expect, test } from 'vitest';
import { sortedLines, startCommand, UCG, ucg } from '../support/ucg.js';

const sh = (flags, script, options) =>
  ucg(['run', ...flags.split(' '), 'sh', '-c', script], options);
const RANK = '$OMPI_COMM_WORLD_RANK';

test('lines that are written in pieces, or never ended, do not mix', async () => {
  const { stdout } = await sh(
    '-np 2',
    `printf a${RANK}; sleep 0.2; printf "b${RANK}\\nend${RANK}"`,
  );
  expect(sortedLines(stdout)).toEqual(['a0b0', 'a1b1', 'end0', 'end1']);
});

test('--tag-output marks every line of each stream', async () => {
  const { stdout, stderr } = await sh('-np 2 -tag-output', 'printf "é\\n\\n"; echo e >&2');
  const tagged = ['[1,0]<stdout>:', '[1,0]<stdout>:é', '[1,1]<stdout>:', '[1,1]<stdout>:é'];
  expect(sortedLines(stdout)).toEqual(tagged);
  expect(sortedLines(stderr)).toEqual(['[1,0]<stderr>:e', '[1,1]<stderr>:e']);
});

test('many megabytes reach a slow reader whole, from ranks that exit at once', async () => {
  const program = `
    import { init } from 'ucg-emu';
    const world = await init();
    await world.finalize();
    for (let line = 0; line < 50; line++) {
      (line % 2 ? console.log : console.error)(String(world.rank).repeat(100_000));
    }
    process.exit(0);`;
  const pipeline = '"$0" "$1" run -np 2 a.js 2>&1 | { sleep 1.5; cat; }';
  const command = ['sh', '-c', pipeline, process.execPath, UCG];
  const { stdout } = await startCommand(command, { files: { 'a.js': program } }).result;
  const lines = sortedLines(stdout).map((line) => `${line.length} of ${[...new Set(line)]}`);
  expect(lines).toEqual([...Array(50).fill('100000 of 0'), ...Array(50).fill('100000 of 1')]);
});

test('a job ends when nobody reads its output any more', async () => {
  const command = ['sh', '-c', '"$0" "$1" run -np 2 yes | head -1', process.execPath, UCG];
  expect(await startCommand(command).result).toMatchObject({ status: 0, stdout: 'y\n' });
});

test.for([
  ['-np 2', ['0:text', '1:']],
  ['-np 2 --stdin 1', ['0:', '1:text']],
  ['-np 2 --stdin none', ['0:', '1:']],
])('under %s one rank at most reads standard input', async ([flags, expected]) => {
  const { stdout } = await sh(flags, `echo ${RANK}:$(cat)`, { input: 'text' });
  expect(sortedLines(stdout)).toEqual(expected);
});

test('a rank is told who it is, and -x beats --mca', async () => {
  const identity = ['RANK', 'SIZE', 'LOCAL_RANK', 'LOCAL_SIZE', 'NODE_RANK'];
  const script = `echo ${identity.map((name) => `$OMPI_COMM_WORLD_${name}`).join(' ')} $OMPI_MCA_k`;
  const { stdout } = await sh('-H a:3,b:2 -x OMPI_MCA_k=x --mca k mca', script);
  expect(sortedLines(stdout).at(-1)).toBe('4 5 1 2 1 x');
});

test('--dry-run --json prints the placement and starts nothing', async () => {
  const { stdout } = await sh('-np 3 -N 2 --dry-run --json', 'echo started');
  expect(JSON.parse(stdout)).toEqual({ hosts: ['n0', 'n0', 'n1'], socketOf: [0, 1, 0] });
});

test('a dry run checks the settings too', async () => {
  const { status, stderr } = await ucg('run --dry-run -x UCG_LOG_LEVEL=loud');
  expect(stderr).toMatch(/^ucg: UCG_LOG_LEVEL="loud".*\n$/);
  expect(status).toBe(1);
});

test.runIf(process.platform === 'linux')('a full disk is one line of error', async () => {
  const command = ['sh', '-c', '"$0" "$1" run -np 1 echo hi >/dev/full', process.execPath, UCG];
  const { status, stderr } = await startCommand(command).result;
  expect(stderr).toMatch(/^ucg: cannot write the output: ENOSPC.*\n$/);
  expect(status).toBe(1);
});
