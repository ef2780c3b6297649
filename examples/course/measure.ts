// What the lessons' examples share: run one real collective, and count its messages.
import type { Algorithm } from 'ucg-emu';
import { runRanks, type RunOptions, type Trace } from 'ucg-emu/testing';

export type Message = Trace['messages'][number];

interface Call extends Pick<RunOptions, 'ranks' | 'placement'> {
  /** The size of the data: a multiple of 4. */
  readonly bytes?: number;
}

/** @param algorithm the name of a built-in one, or your own */
export async function messagesOf(
  collective: 'allreduce' | 'bcast',
  algorithm: string | Algorithm,
  { bytes = 4, ...where }: Call,
): Promise<Message[]> {
  const builtIn = typeof algorithm === 'string';
  const name = builtIn ? algorithm : algorithm.name;
  const choice = { algorithms: builtIn ? [] : [algorithm], policy: () => name, strict: true };
  const { trace } = await runRanks({ ...where, ...choice }, (world) => {
    const data = new Int32Array(bytes / 4);
    return collective === 'bcast' ? world.bcast(data) : world.allreduce(data, data.slice());
  });
  return trace.messages;
}

/** The most messages, and the most bytes, that any one rank sends. */
export function busiest(messages: Message[]): { sends: number; bytes: number } {
  const [sends, bytes]: number[][] = [[], []];
  for (const message of messages) {
    sends[message.src] = (sends[message.src] ?? 0) + 1;
    bytes[message.src] = (bytes[message.src] ?? 0) + message.bytes;
  }
  return { sends: Math.max(0, ...sends.flat()), bytes: Math.max(0, ...bytes.flat()) };
}

/** The rounds that a broadcast from rank 0 takes, if a rank sends one message in each. */
export function roundsOf(messages: Message[]): number {
  const busyUntil = [0];
  for (const { src, dst } of messages) busyUntil[dst] = ++busyUntil[src];
  return Math.max(...busyUntil.flat());
}

export function printRow(...cells: (string | number)[]): void {
  const [first, ...rest] = cells.map(String);
  console.log(first.padEnd(24) + rest.map((cell) => cell.padStart(14)).join(''));
}
