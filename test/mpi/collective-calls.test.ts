import { describe, expect, test } from 'vitest';
import { IN_PLACE } from '../../src/index.js';
import { runRanks } from '../../src/testing/index.js';
import { COLLECTIVE_CASES, firstWrongResult, runCase } from '../support/collective-case.js';
import { failureOf, resultsOf } from '../support/ranks.js';

const ints = (...values) => Int32Array.from(values);
const unset = (count) => new Int32Array(count).fill(-1);

/** What the three ranks' buffers hold after `call`. */
async function after(bufferOf, call) {
  return resultsOf(3, async (world) => {
    const buffer = bufferOf(world.rank);
    await call(world, buffer, world.rank);
    return buffer && [...buffer];
  });
}

describe.each([false, true])('in place: %s', (inPlace) => {
  const own = (rank) => ints(rank, 10 + rank);
  const room = (rank) => {
    const buffer = unset(6);
    if (inPlace) buffer.set(own(rank), 2 * rank);
    return buffer;
  };
  const gathered = [0, 10, 1, 11, 2, 12];

  test('gather', async () => {
    const results = await after(
      (rank) => (rank === 1 ? room(rank) : null),
      (world, recv, rank) =>
        world.gather(inPlace && recv ? IN_PLACE : own(rank), recv, { root: 1 }),
    );
    expect(results).toEqual([null, gathered, null]);
  });

  test('allgather', async () => {
    const results = await after(room, (world, recv, rank) =>
      world.allgather(inPlace ? IN_PLACE : own(rank), recv),
    );
    expect(results).toEqual([gathered, gathered, gathered]);
  });

  test('scatter', async () => {
    const results = await after(
      () => unset(2),
      (world, recv, rank) =>
        rank === 2
          ? world.scatter(ints(...gathered), inPlace ? IN_PLACE : recv, { root: 2 })
          : world.scatter(null, recv, { root: 2 }),
    );
    expect(results.flat()).toEqual([0, 10, 1, 11, ...(inPlace ? [-1, -1] : [2, 12])]);
  });

  /** Rank r starts with 10r, 10r + 1 and 10r + 2. */
  const row = (rank) => ints(0, 1, 2).map((column) => 10 * rank + column);
  const onRows = (name, count) =>
    after(
      (rank) => (inPlace ? row(rank) : unset(count)),
      (world, recv, rank) => world[name](inPlace ? IN_PLACE : row(rank), recv),
    );

  test('alltoall transposes', async () => {
    expect((await onRows('alltoall', 3)).flat()).toEqual([0, 10, 20, 1, 11, 21, 2, 12, 22]);
  });

  test('scan', async () => {
    expect((await onRows('scan', 3)).flat()).toEqual([0, 1, 2, 10, 12, 14, 30, 33, 36]);
  });

  test('reduceScatter deals out equal blocks by default', async () => {
    expect((await onRows('reduceScatter', 1)).map(([first]) => first)).toEqual([30, 33, 36]);
  });
});

test('alltoallv takes different counts and places on its two sides', async () => {
  // Rank r sends each peer p as many copies of 10r + p as p's number, and receives in reverse.
  const results = await after(
    (rank) => unset(3 * rank),
    (world, recv, rank) =>
      world.alltoallv(ints(10 * rank + 1, 10 * rank + 2, 10 * rank + 2), recv, {
        sendcounts: [0, 1, 2],
        recvcounts: [rank, rank, rank],
        rdispls: [2 * rank, rank, 0],
      }),
  );
  expect(results).toEqual([[], [21, 11, 1], [22, 22, 12, 12, 2, 2]]);
});

test("reduceScatter counts in elements, also when the operation's items are pairs", async () => {
  const results = await after(
    (rank) => unset([2, 0, 4][rank]),
    (world, recv, rank) =>
      world.reduceScatter(ints(rank, rank, -rank, rank, 7, rank), recv, {
        counts: [2, 0, 4],
        op: 'maxloc',
      }),
  );
  expect(results).toEqual([[2, 2], [], [0, 0, 7, 0]]);
});

describe('persistent collectives', () => {
  /** Stands in for a communicator, and makes each call by preparing it first. */
  const throughPrepare = (world) =>
    new Proxy(world, {
      get: (_, name) =>
        name in world.prepare && typeof world[name] === 'function'
          ? (...args) => world.prepare[name](...args).start()
          : world[name],
    });

  test.each(Object.keys(COLLECTIVE_CASES))('%s can be prepared', async (collective) => {
    for (const inPlace of [false, true]) {
      const counts = [3, 0, 1, 4, 2];
      const spec = { collective, count: 7, counts, root: 3, inPlace, commutative: inPlace };
      const results = await resultsOf(5, (world) => runCase(throughPrepare(world), spec));
      expect(firstWrongResult(results, spec)).toBeUndefined();
    }
  });

  test.each([1, 10_000])('each start works on what %i elements hold by then', async (count) => {
    const results = await resultsOf(4, async (world) => {
      const [send, recv] = [unset(count), unset(count)];
      const sum = world.prepare.allreduce(send, recv);
      const sums = [];
      for (const step of [1, 2, 3]) {
        send.fill(step * world.rank);
        await Promise.all([sum.start(), world.barrier()]);
        sums.push(recv.at(-1));
      }
      return sums;
    });
    expect(results).toEqual(new Array(4).fill([6, 12, 18]));
  });

  test('they match by the order of preparing, whatever the order of starting', async () => {
    const results = await resultsOf(3, async (world) => {
      const [a, b, c] = [1, 2, 3].map((base) => Int32Array.of(base * (world.rank + 1)));
      const sums = [a, b].map((data) => world.prepare.allreduce(data, data));
      const calls = [...sums.map((sum) => () => sum.start()), () => world.allreduce(c, c)];
      calls.push(...calls.splice(0, world.rank));
      for (let round = 0; round < 2; round++) await Promise.all(calls.map((call) => call()));
      return [...a, ...b, ...c];
    });
    expect(results).toEqual(new Array(3).fill([18, 36, 54]));
  });

  test('one may start while a collective on values is pending', async () => {
    const results = await resultsOf(2, async (world) => {
      const barrier = world.prepare.barrier();
      const early = world.rank === 0 ? world.allgatherValue(0) : undefined;
      await barrier.start();
      return early ?? world.allgatherValue(1);
    });
    expect(results[0]).toEqual([0, 1]);
  });

  test.each([
    [
      'prepare different calls',
      (world) => world.prepare.bcast(ints(1), { root: world.rank }).start(),
      'disagree on the root in start 1 of persistent collective 1',
    ],
    [
      'start different ones',
      (world) => [world.prepare.barrier(), world.prepare.barrier()][world.rank].start(),
      'rank 1 waits for rank 0 in barrier (persistent collective 2)',
    ],
  ])('ranks that %s are told', async (_, program, report) => {
    await expect(runRanks({ ranks: 2 }, program)).rejects.toThrow(report);
  });

  test('preparing checks the arguments and sends nothing; starting twice is refused', async () => {
    await runRanks({ ranks: 2 }, async (world) => {
      expect(() => world.prepare.bcast(ints(1), { root: 2 })).toThrow(
        /^prepare.bcast on rank \d: root 2/,
      );
      world.prepare.bcast(ints(1));
      const barrier = world.prepare.barrier();
      const [, error] = await Promise.all([barrier.start(), failureOf(barrier.start())]);
      expect(error.message).toContain('still running');
    });
  });
});

test.each([
  [
    'scatter',
    [unset(5), unset(3)],
    "the send buffer's 5 elements do not divide among 2 ranks; use scatterv",
  ],
  ['alltoall', [IN_PLACE, unset(3)], "the receive buffer's 3 elements do not divide"],
  ['gather', [unset(2), unset(3)], 'the receive buffer is too short'],
  ['allgather', [unset(1), new Float32Array(2)], 'Int32Array'],
  ['alltoallv', [unset(2), unset(2), { recvcounts: [1, 1] }], 'sendcounts must have one entry'],
  [
    'alltoallv',
    [unset(2), unset(3), { sendcounts: [1, 1], recvcounts: [2, 1] }],
    'sends to itself',
  ],
  ['alltoallv', [IN_PLACE, unset(2), { recvcounts: [1, 1], rdispls: [0, 0] }], 'rdispls make'],
  ['reduceScatter', [unset(4), unset(3), { counts: [3, 1], op: 'minloc' }], 'not whole items'],
  ['scan', [[1, 2], unset(2)], 'not a plain array; Float64Array.from(list) makes one'],
  ['allgather', [unset(1), unset(3), { counts: [1, 2] }], 'use allgatherv'],
  ['alltoall', [unset(2), unset(2), { sendcounts: [2, 0] }], 'use alltoallv'],
  [
    'bcast',
    [unset(1), { root: '1' }],
    'root must be a rank, from 0 to 1, not a value of type string',
  ],
  ['bcast', [42], 'bcastValue takes plain numbers'],
  ['allreduce', [1.5], 'allreduceValue'],
  ['reduce', [1.5, { op: 'max' }], 'and reduceValue'],
  ['gather', [{ x: 1 }], 'and gatherValue'],
  ['scatter', [[1, 2]], 'scatterValue'],
  ['send', ['hello', { dest: 1 }], 'sendValue'],
  ['recv', [{ source: 1 }], 'recvValue'],
])('a mistake in %s names the call and sends nothing (%#)', async (name, args, message) => {
  const { results, trace } = await runRanks(
    { ranks: 2 },
    (world) => world.rank === 0 && failureOf(world[name](...args)),
  );
  expect(results[0].message).toMatch(new RegExp(`^${name} on rank 0: `));
  expect(results[0].message).toContain(message);
  expect(trace.messages).toEqual([]);
});

test('ranks that disagree on a count hear of the call that they made', async () => {
  const run = runRanks({ ranks: 2 }, (world) => world.gather(unset(1 + world.rank), unset(4)));
  await expect(run).rejects.toThrow(/\bgather\b/);
});

test("exscan combines the earlier ranks, and leaves rank 0's buffer alone", async () => {
  const results = await resultsOf(5, async (world) => {
    const own = Int32Array.of(world.rank + 2);
    const [sum, product, max] = [Int32Array.of(-1), own.slice(), world.rank ? own.slice() : null];
    await world.exscan(own, sum);
    await world.exscan(IN_PLACE, product, { op: 'prod' });
    await world.exscan(own, max, { op: 'max' });
    return [sum[0], product[0], max?.[0], own[0]].join(' ');
  });
  expect(results).toEqual(['-1 2  2', '2 2 2 3', '5 6 3 4', '9 24 4 5', '14 120 5 6']);
});

test.each(['minloc', 'maxloc'])('in %s the first NaN wins, wherever it is', async (op) => {
  const columns = [
    [NaN, 9, 1, 5],
    [3, 1, NaN, 9],
    [3, 1, 9, NaN],
    [3, NaN, 9, NaN],
  ];
  const results = await resultsOf(4, async (world) => {
    const pairs = Float64Array.from(columns.flatMap((column) => [column[world.rank], world.rank]));
    await world.allreduce(IN_PLACE, pairs, { op });
    return [...pairs];
  });
  expect(results).toEqual(new Array(4).fill([NaN, 0, NaN, 2, NaN, 3, NaN, 1]));
});
