import { pbkdf2 } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { defineAlgorithm, recv, send } from '../../../src/index.js';
import { lineIn } from '../../../src/mpi/diagnosis/call-site.js';
import { DeadlockError, runRanks } from '../../../src/testing/index.js';
import { TRANSPORT_NAMES } from '../../../src/transport/transport.js';
import { pause, resultsOf } from '../../support/ranks.js';
import { errorOf, here, ints, linesOf } from './support.js';

const next = ({ rank, size }) => (rank + 1) % size;

describe.each(TRANSPORT_NAMES)('over %s', (transport) => {
  test('a cycle of receives is reported with its lines', async () => {
    const line = here(3);
    const error = await errorOf({ ranks: 3, transport }, async (world) => {
      await world.barrier();
      await world.recv(ints(1), { source: next(world), tag: 7 });
    });
    expect(error).toBeInstanceOf(DeadlockError);
    expect(error.ranks).toEqual([0, 1, 2]);
    expect(linesOf(error)).toEqual([
      'deadlock: ranks wait for each other in a cycle: 0 -> 1 -> 2 -> 0',
      'rank 0 waits for rank 1 in recv (tag 7)',
      'rank 1 waits for rank 2 in recv (tag 7)',
      'rank 2 waits for rank 0 in recv (tag 7)',
    ]);
    expect(error.message.split(line)).toHaveLength(4);
  });

  test('long sends on both sides are a deadlock, with a remedy', async () => {
    const error = await errorOf({ ranks: 2, transport }, (world) =>
      world.send(ints(1 << 18), { dest: next(world) }),
    );
    expect(linesOf(error)).toContain('rank 1 waits for rank 0 to receive in send (tag 0)');
    expect(error.message).toContain('Use sendrecv');
  });

  test('a long message on its way is no deadlock', async () => {
    const results = await resultsOf({ ranks: 2, transport }, async (world) => {
      const data = ints(1 << 22).fill(world.rank + 1);
      await world.bcast(data);
      return data.at(-1);
    });
    expect(results).toEqual([1, 1]);
  });

  test('unreceived messages are in the result and the log', async () => {
    const log = vi.fn();
    const { unreceived } = await runRanks({ ranks: 3, transport, log }, async (world) => {
      if (world.rank === 2) await world.send(ints(3), { dest: 1, tag: 9 });
    });
    expect(unreceived).toEqual([{ src: 2, dst: 1, bytes: 12, tag: 9 }]);
    expect(log.mock.calls).toEqual([
      [expect.stringMatching(/1 message was never received\n.*rank 1 .* 12 bytes .*rank 2 /)],
    ]);
  });
});

test('the error points at the test that ran the ranks', async () => {
  const line = here(2);
  try {
    await runRanks({ ranks: 1 }, (world) => world.recvValue());
  } catch ({ stack }) {
    expect(/^ +at (?!.*node:).*/m.exec(stack)[0]).toContain(line);
  }
  expect.assertions(1);
});

test.each([
  ['at async main (/a (old)/b.js:1:2)', '/a (old)/b.js:1:2'],
  ['at async /a (old)/b.js:1:2', '/a (old)/b.js:1:2'],
  ['at file:///a%20b/c.js:3:4', '/a b/c.js:3:4'],
  ['at async Promise.all (index 0)\n  at tick (node:internal/timers:1:2)', undefined],
])('the frame %j is at %s', (frame, line) => {
  expect(lineIn({ stack: `Error\n    ${frame}` })).toBe(line);
});

test('a wait for a rank that has finished shows the message with the wrong tag', async () => {
  const error = await errorOf(2, (world) =>
    world.rank === 0 ? world.recvValue({ source: 1, tag: 1 }) : world.send(ints(1), { dest: 0 }),
  );
  expect(linesOf(error)).toEqual([
    'deadlock: rank 0 waits for rank 1, which has finished',
    'rank 0 waits for rank 1 in recvValue (tag 1)',
    'rank 1: finished, and in finalize()',
    'rank 0 has not received the 4 bytes that rank 1 sent it with tag 0',
  ]);
});

test('a collective and a receive can wait for each other', async () => {
  const line = here(2);
  const error = await errorOf(2, async (world) => {
    if (world.rank === 0) await world.allgatherValue('a');
    else await world.probe({ source: 0 });
  });
  expect(linesOf(error).slice(1)).toEqual([
    'rank 0 waits for rank 1 in allgatherValue (collective call 1)',
    'rank 1 waits for rank 0 in probe (any tag)',
  ]);
  expect(error.message).toContain(line);
});

test("a user's algorithm that receives first on both sides is a deadlock", async () => {
  const shy = defineAlgorithm({
    collective: 'barrier',
    id: 100,
    name: 'shy',
    *steps({ group, data }) {
      yield recv(1 - group.rank, data);
      yield send(1 - group.rank, data);
    },
  });
  const job = { ranks: 2, algorithms: [shy], env: { UCG_PLANC_UCX_BARRIER_ATTR: 'I:100' } };
  const error = await errorOf(job, (world) => world.barrier());
  expect(linesOf(error)).toContain('rank 1 waits for rank 0 in barrier (collective call 1)');
});

test('a receive that was never awaited holds up finalize, and its line is known', async () => {
  const line = here(1);
  const { message } = await errorOf(1, (world) => void world.recv(ints(1), { source: 0 }));
  expect(message).toContain('rank 0 waits for itself\n  rank 0 has finished, but still waits');
  expect(message).toContain(line);
});

test('part of a job can deadlock while another rank is still at work', async () => {
  let timer;
  onTestFinished(() => clearTimeout(timer));
  const error = await errorOf(3, async (world) => {
    const pair = await world.split(world.rank >> 1);
    if (world.rank === 2) await new Promise((resolve) => (timer = setTimeout(resolve, 600_000)));
    await pair.recv(ints(1));
  });
  expect(error.ranks).toEqual([0, 1]);
  expect(linesOf(error)).toContain('rank 2: running, in no call');
});

test('the report of a large job stays short', async () => {
  const error = await errorOf(100, (world) => world.recv(ints(1), { source: next(world) }));
  expect(error.ranks).toHaveLength(100);
  expect(linesOf(error)[0]).toMatch(/: 0 -> 1 -> .* -> \.\.\. -> 0$/);
  expect(linesOf(error).slice(17)).toEqual(['... and 84 more']);
});

describe('a rank that is only slow is no deadlock', () => {
  const delays = {
    'a timer': () => pause(30),
    files: async () => {
      for (const end = Date.now() + 30; Date.now() < end;) await readFile('package.json');
    },
    'the thread pool': () => promisify(pbkdf2)('a', 'b', 30_000, 32, 'sha256'),
  };
  const pass = (world) => world.sendValue(world.rank, { dest: next(world) });

  test.each(Object.keys(delays))('on %s, with a receive posted', async (delay) => {
    const results = await resultsOf(2, async (world) => {
      const incoming = world.recvValue();
      await delays[delay]();
      await pass(world);
      return incoming;
    });
    expect(results).toEqual([1, 0]);
  });

  test.each(Object.keys(delays))('on %s, with the receive awaited beside it', async (delay) => {
    const results = await resultsOf(2, (world) =>
      Promise.all([world.recvValue(), delays[delay]().then(() => pass(world))]),
    );
    expect(results.map(([value]) => value)).toEqual([1, 0]);
  });

  test("on a promise of the test's own", async () => {
    const gate = pause(30);
    const results = await resultsOf(2, async (world) => {
      const incoming = (async () => await world.recvValue())();
      await gate;
      await pass(world);
      return incoming;
    });
    expect(results).toEqual([1, 0]);
  });

  test('when any rank may send, and only one will', async () => {
    const results = await resultsOf(3, async (world) => {
      if (world.rank === 0) return world.recvValue();
      if (world.rank === 2) await pause(30).then(() => pass(world));
    });
    expect(results[0]).toBe(2);
  });
});
