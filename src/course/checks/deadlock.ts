import type { Communicator } from '../../mpi/communicator.js';
import type { Trace } from '../../testing/trace.js';
import type { LoadAnswer } from './check.js';
import {
  LATE_SECONDS,
  loadCopies,
  NO_BUFFERING,
  onTextbook,
  runCase,
  secrets,
} from './program-answer.js';

type PassRight = (world: Communicator, outgoing: Int32Array, incoming: Int32Array) => Promise<void>;

interface Case {
  readonly ranks: number;
  readonly count: number;
  readonly buffers: boolean;
  /** A rank that starts long after the others. */
  readonly late?: number;
}

const RINGS = [3, 2, 5, 8];

function isSame(a: Int32Array, b: Int32Array): boolean {
  return a.every((value, index) => value === b[index]);
}

function checkRoute({ messages, collectives }: Trace, ranks: number, bytes: number): void {
  const collective = collectives.find((call) => call.collective !== 'barrier')?.collective;
  if (collective) throw new Error(`It calls ${collective}; this exercise is about send and recv.`);
  for (let rank = 0; rank < ranks; rank++) {
    const toRight = messages.filter(({ src, dst }) => src === rank && dst === (rank + 1) % ranks);
    if (toRight.reduce((sum, message) => sum + message.bytes, 0) >= bytes) continue;
    throw new Error(`Rank ${rank} did not send its ${bytes} bytes to its right neighbor.`);
  }
}

async function tryRing(copies: PassRight[], { ranks, count, buffers, late }: Case): Promise<void> {
  const data = Array.from({ length: ranks }, () => secrets(count));
  const [blank, reused] = [secrets(count), secrets(count)];
  const what = `${ranks} ranks, ${4 * count} bytes${buffers ? '' : ', with no send buffered'}`;
  const order = late === undefined ? { ranks, seed: ranks } : onTextbook(ranks);
  const options = { ...order, env: buffers ? {} : NO_BUFFERING };
  const { trace } = await runCase(what, options, async (world) => {
    const [outgoing, incoming] = [data[world.rank].slice(), blank.slice()];
    if (world.rank === late) await world.compute(LATE_SECONDS);
    await copies[world.rank](world, outgoing, incoming);
    const left = (world.rank + ranks - 1) % ranks;
    if (!isSame(outgoing, data[world.rank])) throw new Error('it changed outgoing');
    // The caller may use its buffer again, which spoils a send that is still going on.
    outgoing.set(reused);
    if (isSame(incoming, data[left])) return;
    if (isSame(incoming, reused))
      throw new Error(`rank ${left} returned before its send had ended; is an await missing?`);
    if (isSame(incoming, blank)) throw new Error('incoming was not filled; is an await missing?');
    const owner = data.findIndex((each) => isSame(incoming, each));
    if (owner >= 0) throw new Error(`it got rank ${owner}'s data, not rank ${left}'s`);
    throw new Error(`incoming is not what rank ${left} had in outgoing`);
  });
  checkRoute(trace, ranks, 4 * count);
}

export async function checkDeadlock(load: LoadAnswer): Promise<string> {
  const copies = await loadCopies<PassRight>(load, Math.max(...RINGS));
  for (const buffers of [true, false]) {
    for (const count of [1, 100_000, 1001]) {
      for (const ranks of RINGS) await tryRing(copies, { ranks, count, buffers });
    }
  }
  for (const late of [0, 1]) await tryRing(copies, { ranks: 4, count: 1001, buffers: false, late });
  return 'Short and long messages go around rings of 2 to 8 ranks, even if no send is buffered.';
}
