import type { Communicator } from '../../mpi/communicator.js';
import type { RunOptions } from '../../testing/run-options.js';
import { upTo, type LoadAnswer } from './check.js';
import {
  LATE_SECONDS,
  loadCopies,
  NO_BUFFERING,
  onTextbook,
  processorOf,
  runCase,
  secrets,
} from './program-answer.js';

type Update = (first: number, last: number) => Promise<void>;
type Step = (world: Communicator, rows: Float64Array[], update: Update) => Promise<void>;

interface Case {
  readonly ranks: number;
  /** The rows of each rank. */
  readonly height: number;
  readonly rowSeconds: number;
  readonly env?: RunOptions['env'];
  /** A rank that starts long after the others. */
  readonly late?: number;
}

const WIDTH = 2500;
/** A rank's two rows take 60 µs to send, and its inner rows as long to update. */
const TIMED: Case = { ranks: 5, height: 32, rowSeconds: 2e-6 };
const ENOUGH_US = 72;

function smooth(rows: readonly Float64Array[], row: number): Float64Array {
  return rows[row].map((value, x) => rows[row - 1][x] + 2 * value + 4 * rows[row + 1][x]);
}

/** A halo holds this until it is received. */
const NOT_ARRIVED = NaN;
/** A rank's rows hold this once its step has returned, as the next step would change them. */
const REUSED = Infinity;

function checkRow(row: number, result: Float64Array, expected: Float64Array): void {
  if (expected.every((value, x) => value === result[x])) return;
  if (result.includes(NOT_ARRIVED))
    throw new Error(`row ${row} was updated before its halo had arrived`);
  if (!result.includes(REUSED)) throw new Error(`row ${row} was updated from a wrong row`);
  throw new Error('its neighbor returned before a send had ended; is an await missing?');
}

/** Gives the simulated time of one step, in µs. */
async function timeStep(
  copies: Step[],
  { ranks, height, rowSeconds, env, late }: Case,
): Promise<number> {
  const grid = upTo(ranks * height + 2).map(() => Float64Array.from(secrets(WIDTH)));
  const what = `${ranks} ranks of ${height} rows${env ? ', with no send buffered' : ''}`;
  const options = { ...onTextbook(ranks), env };
  const { timeUs = NaN } = await runCase(what, options, async (world) => {
    const strip = grid.slice(world.rank * height, (world.rank + 1) * height + 2);
    const rows = strip.map((row) => row.slice());
    if (world.rank > 0) rows[0].fill(NOT_ARRIVED);
    if (world.rank < ranks - 1) rows[height + 1].fill(NOT_ARRIVED);
    const updated = new Set<number>();
    const results: [row: number, values: Float64Array][] = [];
    const spend = processorOf(world);
    if (world.rank === late) await world.compute(LATE_SECONDS);
    await copies[world.rank](world, rows, async (first, last) => {
      if (!(first >= 1 && last <= height)) throw new Error(`update takes rows 1 to ${height}`);
      const range = upTo(Math.max(last, first - 1), first);
      for (const row of range) results.push([row, smooth(rows, row)]);
      if (rowSeconds > 0) await spend(range.length * rowSeconds);
      for (const row of range) updated.add(row);
    });
    const missing = upTo(height).find((row) => !updated.has(row));
    if (missing) throw new Error(`row ${missing} was not updated; is an await missing?`);
    for (const [row, values] of results) checkRow(row, values, smooth(strip, row));
    for (const row of rows) row.fill(REUSED);
  });
  return timeUs;
}

export async function checkHalo(load: LoadAnswer): Promise<string> {
  const copies = await loadCopies<Step>(load, TIMED.ranks);
  // Where updating takes no time, a halo cannot arrive in time by luck.
  for (const env of [undefined, NO_BUFFERING]) {
    for (const ranks of [3, 1, 2, 4]) {
      await timeStep(copies, { ranks, height: ranks + 1, rowSeconds: 0, env });
    }
    for (const late of [0, 2])
      await timeStep(copies, { ranks: 3, height: 2, rowSeconds: 0, env, late });
  }
  await timeStep(copies, { ...TIMED, rowSeconds: 0 });
  const timeUs = await timeStep(copies, TIMED);
  if (timeUs <= ENOUGH_US) return `It is right, and a step takes ${Math.round(timeUs)} µs.`;
  throw new Error(
    `The rows are right, but a step takes ${Math.round(timeUs)} µs, and ${ENOUGH_US} are enough.\n` +
      'Hint: start all four transfers, update the rows that need no halo, and only then wait.',
  );
}
