import type { Communicator } from '../../mpi/communicator.js';
import type { RunOptions } from '../../testing/run-options.js';
import { upTo, type LoadAnswer } from './check.js';
import { loadCopies, NO_BUFFERING, processorOf, runCase, secrets } from './program-answer.js';

type Update = (first: number, last: number) => Promise<void>;
type Step = (world: Communicator, rows: Float64Array[], update: Update) => Promise<void>;

interface Case {
  readonly ranks: number;
  /** The rows of each rank. */
  readonly height: number;
  readonly rowSeconds: number;
  readonly env?: RunOptions['env'];
}

const WIDTH = 2500;
/** A rank's two rows take 60 µs to send, and its inner rows as long to update. */
const TIMED: Case = { ranks: 5, height: 32, rowSeconds: 2e-6 };
const ENOUGH_US = 72;

function smooth(rows: readonly Float64Array[], row: number): Float64Array {
  return rows[row].map((value, x) => rows[row - 1][x] + 2 * value + 4 * rows[row + 1][x]);
}

/** Gives the simulated time of one step, in µs. */
async function timeStep(copies: Step[], { ranks, height, rowSeconds, env }: Case): Promise<number> {
  const grid = upTo(ranks * height + 2).map(() => Float64Array.from(secrets(WIDTH)));
  const what = `${ranks} ranks of ${height} rows${env ? ', with no send buffered' : ''}`;
  const options = { nodes: ranks, ppn: 1, env, platform: 'textbook', compute: 'declared' } as const;
  const { timeUs = NaN } = await runCase(what, options, async (world) => {
    const strip = grid.slice(world.rank * height, (world.rank + 1) * height + 2);
    const rows = strip.map((row) => row.slice());
    if (world.rank > 0) rows[0].fill(NaN);
    if (world.rank < ranks - 1) rows[height + 1].fill(NaN);
    const updated: (Float64Array | undefined)[] = [];
    const spend = processorOf(world);
    await copies[world.rank](world, rows, async (first, last) => {
      if (!(first >= 1 && last <= height)) throw new Error(`update takes rows 1 to ${height}`);
      const results = upTo(Math.max(last, first - 1), first).map((row) => smooth(rows, row));
      if (rowSeconds > 0) await spend(results.length * rowSeconds);
      results.forEach((result, index) => (updated[first + index] = result));
    });
    for (const row of upTo(height)) {
      const result = updated[row];
      if (result === undefined) throw new Error(`row ${row} was not updated; is an await missing?`);
      if (smooth(strip, row).every((value, x) => value === result[x])) continue;
      const cause = result.some(Number.isNaN) ? 'before its halo had arrived' : 'from a wrong row';
      throw new Error(`row ${row} was updated ${cause}`);
    }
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
  }
  await timeStep(copies, { ...TIMED, rowSeconds: 0 });
  const timeUs = await timeStep(copies, TIMED);
  if (timeUs <= ENOUGH_US) return `It is right, and a step takes ${Math.round(timeUs)} µs.`;
  throw new Error(
    `The rows are right, but a step takes ${Math.round(timeUs)} µs, and ${ENOUGH_US} are enough.\n` +
      'Hint: start all four transfers, update the rows that need no halo, and only then wait.',
  );
}
