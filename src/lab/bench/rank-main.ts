// The program that the ranks of a `MeasureJob` run.
import type { Launched } from '../../mpi/bootstrap/launched.js';
import { init } from '../../mpi/init.js';
import { isUcpBenchmark } from './requests.js';
import type { Measure, Measured, MeasureRequest } from './requests.js';
import { timeCollective } from './time-collective.js';
import { timeUcp } from './time-ucp.js';

/** V8 compiles a path only after some thousands of runs, far more than a usual warm-up. */
const COMPILE_CALLS = 8000;
const COMPILE_MS = 1000;

const world = await init();
const { control } = world.runtime.bootstrap as Launched;
const compiled = new Set<string>();

function time(request: MeasureRequest): Promise<Measured> {
  const { benchmark } = request;
  if (isUcpBenchmark(benchmark)) return timeUcp(world, request);
  return timeCollective(world, benchmark, request);
}

async function letCompile(request: MeasureRequest): Promise<void> {
  const { benchmark, type, choice } = request;
  const key = `${benchmark} ${type} ${choice?.algorithm}`;
  if (compiled.has(key)) return;
  compiled.add(key);
  const start = performance.now();
  const more = Uint8Array.of(1);
  for (let iterations = 1; more[0]; iterations *= 2) {
    await time({ ...request, iterations, warmup: 0, validate: false });
    more[0] = Number(performance.now() - start < COMPILE_MS && 2 * iterations < COMPILE_CALLS);
    await world.bcast(more);
  }
}

// UCP's own requests do not hold a rank's process open.
const keepAlive = setInterval(() => undefined, 60_000);
for (let report: Measured = { type: 'measured' }; ;) {
  const { request } = await control.ask<Measure>(report, 'measure');
  if (request === undefined) break;
  await letCompile(request);
  report = await time(request);
}
clearInterval(keepAlive);
await world.finalize();
