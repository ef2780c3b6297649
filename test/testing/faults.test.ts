import { describe, expect, test } from 'vitest';
import { TRANSPORT_NAMES } from '../../src/transport/transport.js';
import { errorOf, ints } from '../mpi/diagnosis/support.js';
import { resultsOf } from '../support/ranks.js';

/** Ranks 0 and 1 pass a ball to and fro, and note each time that it arrives. */
function rally(hits) {
  return async (world) => {
    for (let ball = 0; ball < 6; ball++) {
      if (ball % 2 === world.rank) await world.sendValue(ball, { dest: 1 - world.rank });
      else hits.push(await world.recvValue({ source: 1 - world.rank }));
    }
  };
}

describe.each(TRANSPORT_NAMES)('over %s', (transport) => {
  test('a rank is killed just before its step', async () => {
    const hits = [];
    const faults = [{ kill: 1, atStep: 3 }];
    const error = await errorOf({ ranks: 2, transport, faults }, rally(hits));
    expect(error).toMatchObject({ rank: 1, message: 'rank 1 failed: it was killed at step 3' });
    expect(hits).toEqual([0, 1, 2]);
  });

  test('a link is cut after so many messages', async () => {
    const hits = [];
    const faults = [{ cut: [0, 1], afterMessages: 4 }];
    const { message } = await errorOf({ ranks: 2, transport, faults }, rally(hits));
    expect(message).toMatch(/rank \d lost rank \d: the link was cut/);
    expect(hits).toEqual([0, 1, 2, 3]);
  });

  test('a delay keeps order and data, and is no deadlock', async () => {
    const job = { ranks: 2, transport, faults: [{ delay: [0, 1], ms: 15 }] };
    const started = performance.now();
    const results = await resultsOf(job, async (world) => {
      const buffers = [1 << 16, 1, 2].map((count) => ints(count).fill(world.rank ? 0 : count));
      await Promise.all(buffers.map((buffer) => world.bcast(buffer)));
      return buffers.map((buffer) => buffer.at(-1));
    });
    expect(results[1]).toEqual([1 << 16, 1, 2]);
    expect(performance.now() - started).toBeGreaterThan(14);
  });
});

test.each([0, 1, 2, 3])(
  'a kill at step %i of a collective leaves no rank hanging',
  async (atStep) => {
    const errors = [];
    const error = await errorOf({ ranks: 8, faults: [{ kill: 5, atStep }] }, async (world) => {
      try {
        await world.allreduce(ints(1), ints(1));
        await world.finalize();
      } catch ({ message }) {
        errors[world.rank] = message;
      }
    });
    expect(error.rank).toBe(5);
    expect(errors.toSpliced(5, 1)).toEqual(new Array(7).fill(expect.stringContaining('rank 5')));
  },
);

test('a cut also parts ranks whose collectives have connections of their own', async () => {
  const job = { ranks: 2, env: { UCG_PLANC_UCX_USE_OOB: 'n' }, faults: [{ cut: [0, 1] }] };
  expect((await errorOf(job, (world) => world.barrier())).message).toContain('the link was cut');
});
