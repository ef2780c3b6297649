// Replays the simulator's own schedules in SMPI, and compares the two predictions.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rankAlgorithms } from 'ucg-emu/lab';
import { median } from '../support.js';
import { smpiProgram } from './smpi.js';

const [SEND, RECV, WAIT] = [0, 1, 2];

const WHOLE = [8, 1024, 16384, 262144, 4194304];
const BLOCK = [64, 4096, 131072];
export const SIZES = {
  allreduce: WHOLE,
  bcast: WHOLE,
  reduce: WHOLE,
  allgatherv: BLOCK,
  scatterv: BLOCK,
  alltoallv: BLOCK,
};

/** What each rank posts and waits for, in order, as replay.c reads it. No time is passed on. */
function instructionsOf({ steps, messages }) {
  const byStep = steps.map((own) => own.map(() => ({ posts: [], waits: [] })));
  messages.forEach(({ src, dst, bytes, ...timed }, message) => {
    byStep[src][timed.sendStep + 1].posts.push(SEND, message, dst, bytes);
    byStep[dst][timed.recvStep + 1].posts.push(RECV, message, src, bytes);
    byStep[src][timed.sendWaitStep + 1].waits.push(WAIT, message, SEND, 0);
    byStep[dst][timed.recvWaitStep + 1].waits.push(WAIT, message, RECV, 0);
  });
  return byStep.flatMap((own) => {
    const words = own.flatMap(({ posts, waits }) => posts.concat(waits));
    return [words.length / 4].concat(words);
  });
}

/** A cell is one collective at one size, with each algorithm's `timeUs` and `smpiUs`. */
export function replay(folder, cluster, sizes) {
  const cells = Object.entries(sizes).flatMap(([collective, list]) =>
    list.map((bytes) => {
      const { ranking } = rankAlgorithms({ ...cluster, collective, bytes, timeline: true });
      const runs = ranking.map(({ name, timeUs, timeline }) => {
        return { name, timeUs, words: Int32Array.from(instructionsOf(timeline)) };
      });
      return { collective, bytes, runs };
    }),
  );
  const runs = cells.flatMap((cell) => cell.runs);
  const file = join(folder, 'schedules');
  const parts = [Int32Array.of(runs.length), ...runs.map(({ words }) => words)];
  writeFileSync(file, Buffer.concat(parts.map(({ buffer }) => Buffer.from(buffer))));
  const [command, ...args] = smpiProgram(folder, 'replay.c')(cluster, [file]);
  const times = execFileSync(command, args, { encoding: 'utf8' }).trim().split('\n');
  if (times.length !== runs.length) throw new Error(`SMPI stopped in replay ${times.length + 1}`);
  runs.forEach((run, index) => (run.smpiUs = Number(times[index])));
  return cells;
}

/** A pick is the simulator's fastest; its loss is by SMPI's times. */
export function agreementOf(cells) {
  const errors = cells.flatMap(({ runs }) =>
    runs.map((run) => Math.abs(run.timeUs / run.smpiUs - 1)),
  );
  const losses = cells.map(
    ({ runs }) => runs[0].smpiUs / Math.min(...runs.map((run) => run.smpiUs)) - 1,
  );
  return {
    runs: errors.length,
    cells: cells.length,
    medianError: median(errors),
    worstError: Math.max(...errors),
    winnersAgreed: losses.filter((loss) => loss <= 0.02).length,
    worstLoss: Math.max(...losses),
  };
}
