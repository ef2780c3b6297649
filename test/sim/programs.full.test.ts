import { runProgram } from 'ucg-emu/testing';
import { expect, test } from 'vitest';
import { EAGER_BYTES, PLATFORMS, smpiProgram } from '../../bench/smpi/smpi.js';
import { outputOf } from '../../bench/support.js';
import { folderWith } from '../support/ucg.js';

const PROGRAM = new URL('../../bench/smpi/patterns-rank.js', import.meta.url);
// Like TCP, SMPI gives a smaller share of a link to a longer route. Here all are equally long.
const switches = { nodes: 4, taper: 4, latencyUs: 0 };
const CLUSTERS = {
  flat: PLATFORMS.flat,
  'tapered, with rendezvous': { ...PLATFORMS.flat, switches, rendezvousBytes: EAGER_BYTES },
};

test.each(['ping-pong', 'ring', 'halo'])(
  'a %s takes the time of the same in C under SMPI',
  async (pattern) => {
    const commandFor = smpiProgram(folderWith(), 'patterns.c');
    for (const [name, platform] of Object.entries(CLUSTERS)) {
      for (const cells of [1, 2000, 20_000]) {
        const [cluster, args] = [{ platform, nodes: 16, ppn: 1 }, [pattern, `${cells}`, '5']];
        const smpiUs = Number(outputOf(commandFor(cluster, args)));
        const { timeUs } = await runProgram(PROGRAM, { ...cluster, args, compute: 'declared' });
        expect(Math.abs(timeUs / smpiUs - 1), `${name}, ${cells} cells`).toBeLessThan(0.1);
      }
    }
  },
);
