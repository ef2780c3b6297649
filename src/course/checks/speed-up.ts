import type { Communicator } from '../../mpi/communicator.js';
import type { LoadAnswer } from './check.js';
import {
  loadCopies,
  NO_BUFFERING,
  onTextbook,
  processorOf,
  runCase,
  secrets,
} from './program-answer.js';

interface Job {
  readonly pieces: number;
  read(piece: number): Promise<number>;
  analyse(value: number): Promise<number>;
}
type Total = (world: Communicator, job: Job) => Promise<number>;

const READ_SECONDS = 100e-6;
const ANALYSE_SECONDS = 900e-6;
const LEAST_EFFICIENCY = 0.8;
/** Ranks, and pieces. In the last, one rank must not get the whole remainder. */
const CASES = [
  [1, 5],
  [2, 31],
  [16, 160],
  [12, 131],
];
/** With so few pieces some ranks have none, and only the total is judged. */
const SCARCE_CASES = [
  [4, 5],
  [7, 3],
];

/** Gives the simulated seconds that the job took. */
async function timeJob(
  copies: Total[],
  ranks: number,
  pieces: number,
  buffers = true,
): Promise<number> {
  // The piece's number keeps the values apart.
  const values = secrets(pieces).map((secret, piece) => (secret << 8) | piece);
  const findings = secrets(pieces);
  const expected = findings.reduce((sum, each) => sum + each, 0);
  const options = { ...onTextbook(ranks), env: buffers ? {} : NO_BUFFERING };
  const { timeUs = NaN } = await runCase(
    `${ranks} ranks, ${pieces} pieces${buffers ? '' : ', with no send buffered'}`,
    options,
    async (world) => {
      const spend = processorOf(world);

      const total = await copies[world.rank](world, {
        pieces,
        async read(piece) {
          if (values[piece] === undefined) throw new Error(`there is no piece ${piece}`);
          await spend(READ_SECONDS);
          return values[piece];
        },
        async analyse(value) {
          if (!values.includes(value)) throw new Error('analyse takes a value that read has given');
          await spend(ANALYSE_SECONDS);
          return findings[values.indexOf(value)];
        },
      });
      if (total !== expected) throw new Error('what it returns is not the total of all the pieces');
    },
  );
  return timeUs / 1e6;
}

export async function checkSpeedUp(load: LoadAnswer): Promise<string> {
  const copies = await loadCopies<Total>(load, 16);
  for (const [ranks, pieces] of CASES) {
    const speedUp =
      (pieces * (READ_SECONDS + ANALYSE_SECONDS)) / (await timeJob(copies, ranks, pieces));
    if (speedUp >= LEAST_EFFICIENCY * ranks) continue;
    throw new Error(
      `The total is right, but with ${pieces} pieces the speed-up on ${ranks} ranks is ` +
        `${speedUp.toFixed(1)}, and ${(LEAST_EFFICIENCY * ranks).toFixed(1)} is within reach.\n` +
        'Hint: what does one rank do while the others wait? Does any have more than its share?',
    );
  }
  for (const [ranks, pieces] of SCARCE_CASES) await timeJob(copies, ranks, pieces, false);
  return 'Every rank gets the total, and on 2, 12 and 16 ranks the efficiency is 80% or more.';
}
