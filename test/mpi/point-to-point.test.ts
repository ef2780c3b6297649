import { describe, expect, test } from 'vitest';
import { ANY_SOURCE, ANY_TAG, PROC_NULL } from '../../src/index.js';
import { runRanks } from '../../src/testing/index.js';
import { failureOf, pause, resultsOf } from '../support/ranks.js';

/** Runs one function for each rank, and gives what they return. */
function runEach(options, ...programs) {
  return resultsOf({ ranks: programs.length, ...options }, (world) => programs[world.rank](world));
}

describe.each([
  ['eager', { env: { UCX_RNDV_THRESH: 'inf' } }],
  ['rendezvous', { env: { UCX_RNDV_THRESH: '0' } }],
  ['TCP, with a worker for collectives', { transport: 'tcp', env: { UCG_PLANC_UCX_USE_OOB: 'n' } }],
])('%s', (_, options) => {
  test('a short message fills the start of a view, and the status describes it', async () => {
    const whole = new Float64Array(6).fill(-1);
    const [, status] = await runEach(
      options,
      (world) =>
        world.send(Float64Array.of(0, 1.5, 2.5).subarray(1), { dest: 1, tag: 2 ** 24 - 1 }),
      (world) => world.recv(whole.subarray(2), { source: ANY_SOURCE, tag: ANY_TAG }),
    );
    expect(status).toEqual({ source: 0, tag: 2 ** 24 - 1, count: 2 });
    expect([...whole]).toEqual([-1, -1, 1.5, 2.5, -1, -1]);
  });

  test('messages from one rank do not overtake, unless a tag picks a later one', async () => {
    const buffers = [0, 1, 2, 3].map(() => new Int32Array(50_000));
    const send = (world, tag, index) =>
      world.send(new Int32Array(index % 2 ? 1 : 50_000).fill(index), { dest: 1, tag });
    await runEach(
      options,
      (world) => Promise.all([5, 6, 7, 5].map((tag, index) => send(world, tag, index))),
      async (world) => {
        await world.recv(buffers[0], { tag: 7 });
        await Promise.all(buffers.slice(1).map((buffer) => world.recv(buffer)));
      },
    );
    expect(buffers.map((buffer) => buffer[0])).toEqual([2, 0, 1, 3]);
  });

  test.each([1, 2, 5])('sendrecv shifts one buffer around a ring of %i', async (ranks) => {
    const { results } = await runRanks({ ranks, ...options }, async (world) => {
      const data = new Int32Array(100_000).fill(world.rank);
      const [dest, source] = [(world.rank + 1) % ranks, (world.rank + ranks - 1) % ranks];
      const status = await world.sendrecv(data, data, { dest, source, sendtag: dest });
      return [status.tag, data[0], data.at(-1)];
    });
    const left = (rank) => (rank + ranks - 1) % ranks;
    expect(results).toEqual(results.map((_, rank) => [rank, left(rank), left(rank)]));
  });

  test('ssend ends only after the receive has started', async () => {
    const events = [];
    await runEach(
      options,
      (world) => world.ssend(new Uint8Array(1), { dest: 1 }).then(() => events.push('sent')),
      async (world) => {
        await world.probe();
        await pause();
        events.push('receiving');
        await world.recv(new Uint8Array(1));
      },
    );
    expect(events).toEqual(['receiving', 'sent']);
  });

  test('probes describe a message and leave it to be received', async () => {
    const [seen] = await runEach(
      options,
      async (world) => {
        const before = await world.iprobe();
        const probes = [world.probe({ source: 1 }), world.probe({ tag: 9 })];
        await world.barrier();
        while (!(await world.iprobe({ tag: 9 })));
        const statuses = await Promise.all(probes);
        const received = await world.recv(new Int16Array(statuses[0].count));
        return [before, ...statuses, received, await world.iprobe()];
      },
      (world) => world.barrier().then(() => world.send(new Int16Array(3), { dest: 0, tag: 9 })),
    );
    const status = { source: 1, tag: 9, count: 3 };
    expect(seen).toEqual([undefined, status, status, status, undefined]);
  });

  test("a wildcard receive never takes a collective's message", async () => {
    const got = new Int32Array(1);
    await runEach(
      options,
      (world) => Promise.all([world.recv(got), world.bcast(new Int32Array(1), { root: 1 })]),
      async (world) => {
        await world.bcast(Int32Array.of(1), { root: 1 });
        await world.send(Int32Array.of(2), { dest: 0 });
      },
    );
    expect(got[0]).toBe(2);
  });

  test.each([
    [new Int32Array(2), 'UCS_ERR_MESSAGE_TRUNCATED', 'has room for 2'],
    [new Float32Array(3), 'UCS_ERR_INVALID_PARAM', "buffer's type is Float32Array"],
  ])('a message that does not suit %o is used up, and says why', async (buffer, code, why) => {
    const [, error] = await runEach(
      options,
      (world) => world.send(Int32Array.of(1, 2, 3), { dest: 1, tag: 4 }),
      (world) => failureOf(world.recv(buffer)),
    );
    expect(error.code).toBe(code);
    expect(error.message).toContain('recv on rank 1: rank 0 sent Int32Array(3) with tag 4, but');
    expect(error.message).toContain(why);
    expect(buffer.every((element) => element === 0)).toBe(true);
  });
});

const one = new Int32Array(1);

test.each([
  [(world) => world.send(one), 'send on rank 0: dest is missing'],
  [(world) => world.send(one, { dest: 1 }), 'dest 1 is out of range'],
  [(world) => world.ssend(one, { dest: 0, tag: -1 }), 'ssend on rank 0: the tag must be'],
  [(world) => world.send(one, { dest: 0, tag: ANY_TAG }), 'the tag must be'],
  [(world) => world.recv(one, { source: -1 }), 'source -1 is out of range'],
  [(world) => world.probe({ sorce: 0 }), 'did you mean source?'],
  [(world) => world.sendrecv(one, null, { dest: 0 }), 'sendrecv on rank 0: the receive buffer'],
])('a bad argument is refused before anything is sent: %#', async (call, message) => {
  const { results, trace } = await runRanks({ ranks: 1 }, (world) => failureOf(call(world)));
  expect(results[0].message).toContain(message);
  expect(trace.messages).toEqual([]);
});

test("one rank's failure releases the calls that the others wait in", async () => {
  let waits;
  const run = runEach(
    {},
    (world) => {
      waits = [world.recv(one.slice()), world.probe(), world.ssend(one, { dest: 1 })].map(
        failureOf,
      );
      return Promise.all(waits);
    },
    () => pause().then(() => Promise.reject(new Error('gave up'))),
  );
  await expect(run).rejects.toThrow('gave up');
  for (const error of await Promise.all(waits)) expect(error.message).toContain('gave up');
});

test('PROC_NULL ends a call at once, and leaves its buffer alone', async () => {
  const { results, trace } = await runRanks({ ranks: 1 }, async (world) => {
    const [data, nobody] = [Int32Array.of(7), { source: PROC_NULL }];
    await world.ssend(data, { dest: PROC_NULL });
    await world.sendValue(1, { dest: PROC_NULL });
    const statuses = [
      await world.recv(data, nobody),
      await world.sendrecv(Int32Array.of(1), data, { ...nobody, dest: PROC_NULL }),
      await world.probe(nobody),
      await world.iprobe(nobody),
    ];
    return [data[0], await world.recvValue(nobody), ...statuses];
  });
  const status = { source: PROC_NULL, tag: ANY_TAG, count: 0 };
  expect(results[0]).toEqual([7, undefined, status, status, status, status]);
  expect(trace.messages).toEqual([]);
});

test.each(['recv', 'recvValue', 'probe'])('a cancelled %s takes no message', async (name) => {
  const [outcome] = await resultsOf(1, async (world) => {
    const call = (signal) =>
      world[name](...(name === 'recv' ? [new Int8Array(1)] : []), { signal });
    // Its timer is all that can wake the rank, which must not be taken for a deadlock.
    const late = await failureOf(call(AbortSignal.timeout(30)));
    await world.sendValue('kept', { dest: 0 });
    await world.probe();
    const early = await failureOf(call(AbortSignal.abort()));
    return [late.code, early.code, await world.recvValue()];
  });
  expect(outcome).toEqual(['UCS_ERR_CANCELED', 'UCS_ERR_CANCELED', 'kept']);
});

test('finalize waits for a receive that a timeout will cancel', async () => {
  const [{ cancelled }] = await resultsOf(1, (world) => ({
    cancelled: failureOf(world.recvValue({ signal: AbortSignal.timeout(30) })),
  }));
  expect((await cancelled).code).toBe('UCS_ERR_CANCELED');
});

test('test tells whether a call has ended, and passes on its failure', async () => {
  await runRanks({ ranks: 1 }, async (world) => {
    const pending = world.recvValue();
    const both = Promise.all([world.recvValue()]);
    expect([await world.test(pending), await world.test(both)]).toEqual([false, false]);
    for (const value of [1, 2]) await world.sendValue(value, { dest: 0 });
    while (!(await world.test(both)));
    expect([await world.test(pending), await pending]).toEqual([true, 1]);
    await expect(world.test(world.recv([]))).rejects.toThrow('must be a typed array');
    await expect(world.test(await pending)).rejects.toThrow('takes the promise of a call, not 1');
  });
});

test('compute passes real time, in which a waiting rank is not deadlocked', async () => {
  const [seconds] = await resultsOf(2, async (world) => {
    const start = world.wtime();
    if (world.rank === 0) await world.compute(0.0305);
    const passed = world.wtime() - start;
    await world.barrier();
    await expect(world.compute(-1)).rejects.toThrow('it takes seconds, 0 or more, not -1');
    return passed;
  });
  expect(seconds).toBeGreaterThan(0.0304);
});
