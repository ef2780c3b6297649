// How fast a trace of 100,000 messages opens and scrubs, and what recording it costs.
// Run `node bench/trace-viewer.js` after `npm run build`. It needs Chromium on the PATH.
import { execFileSync } from 'node:child_process';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tsImport } from 'tsx/esm/api';
import { scratchFolder, UCG } from './support.js';

const { launchBrowser, LECTURE_SCREEN, startServing } = await tsImport(
  '../test/support/browser.ts',
  import.meta.url,
);

const MESSAGES = 100_000;
const FRAMES = 120;

// One collective for each message is the most spans that this many messages can bring.
const JOBS = [
  { name: '8 ranks, ring', hosts: 'a:4,b:4', algorithm: 4, messagesPerCall: 8 * 14 },
  { name: '2 ranks, doubling', hosts: 'a:1,b:1', algorithm: 1, messagesPerCall: 2 },
];

const PROGRAM = `import { init, IN_PLACE } from 'ucg-emu';
const world = await init();
const [data, calls] = [new Int32Array(64), Number(process.argv[2])];
await world.barrier();
const start = performance.now();
for (let call = 0; call < calls; call++) await world.allreduce(IN_PLACE, data);
if (world.rank === 0) console.log(((performance.now() - start) * 1000) / calls);
await world.finalize();`;

function microsecondsPerCall(cwd, { hosts, algorithm, messagesPerCall }, ...flags) {
  const calls = String(Math.ceil(MESSAGES / messagesPerCall));
  const job = ['-H', hosts, '-x', `UCG_PLANC_UCX_ALLREDUCE_ATTR=I:${algorithm}`, ...flags];
  return Number(execFileSync(process.execPath, [UCG, 'run', ...job, 'job.mjs', calls], { cwd }));
}

/** Runs in the page: the time between frames, while each frame moves the cursor or the zoom. */
async function frameTimes({ frames, zoom }) {
  const [slider, canvas] = ['input', '.frame canvas'].map((name) => document.querySelector(name));
  const times = [];
  for (let frame = 0; frame < frames; frame++) {
    const start = performance.now();
    slider.value = (slider.max * frame) / frames;
    const wheel = { deltaY: -15, clientX: 500, clientY: 300 };
    if (zoom) canvas.dispatchEvent(new WheelEvent('wheel', wheel));
    else slider.dispatchEvent(new Event('input'));
    await new Promise(requestAnimationFrame);
    times.push(performance.now() - start);
  }
  times.sort((a, b) => a - b);
  return [0.5, 0.95].map((share) => times[Math.floor(share * frames)].toFixed(0)).join(' / ');
}

async function measure(browser, cwd, job) {
  const untraced = microsecondsPerCall(cwd, job);
  const traced = microsecondsPerCall(cwd, job, '--trace', 'trace.json');
  const path = join(cwd, 'trace.json');
  const page = await browser.newPage({ viewport: LECTURE_SCREEN });

  const started = performance.now();
  const server = await startServing(['view', path, '--port', '0']);
  const served = performance.now();
  await page.goto(server.url);
  await page.waitForSelector('tbody tr');
  const drawn = performance.now();
  const scrubbing = await page.evaluate(frameTimes, { frames: FRAMES, zoom: false });
  const zooming = await page.evaluate(frameTimes, { frames: FRAMES, zoom: true });
  const summary = await page.innerText('.summary');
  await Promise.all([page.close(), server.stop()]);

  const parsing = performance.now();
  JSON.parse(readFileSync(path, 'utf8'));
  return {
    messages: /([\d,]+) messages/.exec(summary)[1],
    'file, MB': (statSync(path).size / 1e6).toFixed(0),
    'command to first picture, ms': (drawn - started).toFixed(0),
    '  of which in the page': (drawn - served).toFixed(0),
    'a bare JSON.parse of the file, ms': (performance.now() - parsing).toFixed(0),
    'scrubbing frame, median / 95%, ms': scrubbing,
    'zooming frame, median / 95%, ms': zooming,
    'allreduce untraced / traced, µs': `${untraced.toFixed(0)} / ${traced.toFixed(0)}`,
  };
}

const cwd = scratchFolder();
const browser = await launchBrowser();
try {
  writeFileSync(join(cwd, 'job.mjs'), PROGRAM);
  const table = {};
  for (const job of JOBS) {
    for (const [row, value] of Object.entries(await measure(browser, cwd, job))) {
      table[row] = { ...table[row], [job.name]: value };
    }
  }
  console.table(table);
} finally {
  await browser.close();
}
