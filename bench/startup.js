// How long a 16-rank job takes from start to end, against starting 16 empty Node processes.
// Usage: node bench/startup.js [rounds]    (after npm run build)
import { spawn } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { median, scratchFolder, UCG } from './support.js';

const RANKS = 16;
const rounds = Number(process.argv[2] ?? 21);
const root = fileURLToPath(new URL('..', import.meta.url));

// A user's project, with the package installed.
const project = scratchFolder();
mkdirSync(join(project, 'node_modules'));
symlinkSync(root, join(project, 'node_modules/ucg-emu'), 'junction');
const program = (type) => `import { init } from 'ucg-emu';
const world${type} = await init();
await world.finalize();
`;
for (const [name, text] of Object.entries({
  'package.json': '{ "type": "module" }',
  'empty.js': '',
  'empty.cjs': '',
  'job.js': program(''),
  'job.ts': program(': Awaited<ReturnType<typeof init>>'),
})) {
  writeFileSync(join(project, name), text);
}

// Loading extra certificates slows every Node process alike, which would flatter the ratios.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

// Ranks are detached, and Linux shares out a busy machine by session, so the baseline's are too.
function node(...args) {
  const child = spawn(process.execPath, args, { cwd: project, env, detached: true });
  return new Promise((resolve, reject) => {
    child.on('exit', (status) => (status === 0 ? resolve() : reject(new Error(`${args} failed`))));
  });
}

const empty = (file) => Promise.all(Array.from({ length: RANKS }, () => node(file)));
const job = (file) => node(UCG, 'run', '-np', `${RANKS}`, file);
const cases = {
  'empty ES modules': () => empty('empty.js'),
  'empty CommonJS files': () => empty('empty.cjs'),
  'ucg run job.js': () => job('job.js'),
  'ucg run job.ts': () => job('job.ts'),
};

// The cases take turns, so that a change in the machine's load falls on all of them.
const times = Object.fromEntries(Object.keys(cases).map((name) => [name, []]));
for (let round = -1; round < rounds; round++) {
  for (const [name, run] of Object.entries(cases)) {
    const start = performance.now();
    await run();
    if (round >= 0) times[name].push(performance.now() - start);
  }
}

const ratio = (name, baseline) =>
  Number((median(times[name]) / median(times[baseline])).toFixed(2));
const rows = Object.keys(cases).map((name) => [
  name,
  {
    'median ms': Math.round(median(times[name])),
    'over ES modules': ratio(name, 'empty ES modules'),
    'over CommonJS': ratio(name, 'empty CommonJS files'),
  },
]);
console.log(`${RANKS} processes, ${rounds} rounds, Node ${process.version}`);
console.table(Object.fromEntries(rows));
