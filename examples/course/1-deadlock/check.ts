import { runRanks } from 'ucg-emu/testing';
import type starter from './exercise.js';

async function tryRing(passRight: typeof starter, ranks: number, count: number): Promise<void> {
  await runRanks({ ranks }, async (world) => {
    const incoming = new Int32Array(count).fill(-1);
    await passRight(world, new Int32Array(count).fill(world.rank), incoming);
    const left = (world.rank + ranks - 1) % ranks;
    const wrong = incoming.find((value) => value !== left);
    if (wrong === -1) throw new Error('incoming was not filled; is an await missing?');
    if (wrong !== undefined) throw new Error(`it got rank ${wrong}'s data, not rank ${left}'s`);
  });
}

export async function check(passRight: typeof starter): Promise<string> {
  for (const count of [1, 100_000]) {
    for (const ranks of [3, 2, 8]) {
      await tryRing(passRight, ranks, count).catch((cause: Error) => {
        throw new Error(`${ranks} ranks, ${4 * count} bytes: ${cause.message}`, { cause });
      });
    }
  }
  return 'Short and long messages go around rings of 2, 3 and 8 ranks.';
}
