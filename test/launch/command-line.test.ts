import { expect, test } from 'vitest';
import { checkJob } from '../../src/launch/check-job.js';
import { parseCommandLine } from '../../src/launch/mpirun/command-line.js';
import { readJob } from '../../src/launch/mpirun/read-job.js';
import { folderWith } from '../support/ucg.js';

function read(line, env = {}) {
  const warnings = [];
  const words = typeof line === 'string' ? line.split(' ') : line;
  const job = readJob(parseCommandLine(words), env, (warning) => warnings.push(warning));
  return { ...job, warnings };
}

async function check(line) {
  const job = read(line);
  return [...(await checkJob(job, [{ ...job.env, ...job.programs[0].env }]))];
}

test("words after the program are the program's", () => {
  const argv = ['a.js', '-np', '9', '--help', '--', '', '--mca', 'k', 'v'];
  const job = read(['-np', '5', '--n', '2', '--', ...argv, ':']);
  expect(job.programs).toMatchObject([{ argv }]);
  expect(job.placement.hosts).toHaveLength(2);
  expect(job.env).toEqual({});
});

test('-x splits at the first =, and the last repeat wins', () => {
  const job = read('-x A=1 -x A=x=y -x B= -x C -x D a.js', { A: 'old', C: 'kept' });
  expect(job.programs[0].env).toEqual({ A: 'x=y', B: '', C: 'kept' });
  expect(job.warnings).toEqual([expect.stringContaining('-x D: no such variable')]);
});

test('-np, -x and --wdir hold for their own program, and --mca for all', () => {
  const job = read('-np 1 -x A=1 -wd d a.js : -np 2 -mca k v b.js', { OMPI_MCA_k: 'old' });
  expect(job.programs).toEqual([
    { argv: ['a.js'], cwd: 'd', env: { A: '1' } },
    { argv: ['b.js'], cwd: undefined, env: {} },
  ]);
  expect(job.placement.programOf).toEqual([0, 1, 1]);
  expect(job.env).toEqual({ OMPI_MCA_k: 'v' });
});

test('--timeout beats MPIEXEC_TIMEOUT', () => {
  expect(read('a.js', { MPIEXEC_TIMEOUT: '7' }).timeoutSeconds).toBe(7);
  expect(read('-timeout 2 a.js', { MPIEXEC_TIMEOUT: '7' }).timeoutSeconds).toBe(2);
});

const HOSTFILE = '# two nodes\nn0 slots=1\n\nn1:2\n';
test.for([
  ['CRLF', Buffer.from(HOSTFILE.replaceAll('\n', '\r\n'))],
  ['a byte-order mark', Buffer.from(`\ufeff${HOSTFILE}`)],
  ['UTF-16', Buffer.from(`\ufeff${HOSTFILE}`, 'utf16le')],
])('a hostfile saved with %s', ([, hf]) => {
  const { placement } = read(['--hostfile', `${folderWith({ hf })}/hf`, 'a.js']);
  expect(placement.hosts).toEqual(['n0', 'n1', 'n1']);
});

test.for([
  ['--hostfiel hf', 'unknown flag --hostfiel; did you mean --hostfile?'],
  ['--np=2', 'unknown flag --np=2; write --np 2'],
  ['--mca coll', '--mca needs NAME VALUE'],
  ['--mca k v --gmca k v', '--gmca k is given twice'],
  ['-np 2 --stdin 2', 'give an integer from 0 to 1'],
  ['--timeout soon', 'give a number of seconds'],
])('%s is refused', ([line, message]) => expect(() => read(line)).toThrow(message));

test('a misspelt setting gets a warning with the nearest name', async () => {
  const line = '-x UCG_LOG_LEVL=info --mca coll_ucg_priorty 5 --mca btl ^vader --mca pml ucx a.js';
  expect(await check(line)).toEqual([
    'coll_ucg_priorty is not a setting, and has no effect; did you mean coll_ucg_priority?',
    'UCG_LOG_LEVL is not a setting, and has no effect; did you mean UCG_LOG_LEVEL?',
  ]);
});

test.for([
  ['-x UCG_PLANC_UCX_BCAST_ATTR=I4', /UCG_PLANC_UCX_BCAST_ATTR="I4".*expected I:<id>/],
  ['--mca coll_ucg_priority high', /coll_ucg_priority="high".*expected an integer/],
  ['--mca pml nosuch', /there is no pml nosuch/],
  ['-x UCX_NET_DEVICES=nosuch0', /no such interface/],
  ['--policy nosuch.json', /policy nosuch.json does not exist/],
  ['--algorithms nosuch.ts', /module nosuch.ts does not exist/],
])('%s is refused before any rank starts', async ([line, message]) => {
  await expect(check(`${line} a.js`)).rejects.toThrow(message);
});
