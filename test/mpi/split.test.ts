import { expect, test } from 'vitest';
import { GroupIds } from '../../src/mpi/group-ids.js';
import { runRanks } from '../../src/testing/index.js';
import { COLLECTIVE_CASES, firstWrongResult, runCase } from '../support/collective-case.js';
import { failureOf, pause, resultsOf } from '../support/ranks.js';

test('split orders by key, then by old rank, and leaves out a rank with no color', async () => {
  const colors = [7, 2 ** 40, 7, undefined, 7, 2 ** 40];
  const keys = [1, 0, -0.5, 0, 1, 0];
  const results = await resultsOf(6, async (world) => {
    const part = await world.split(colors[world.rank], keys[world.rank]);
    return part && [part.rank, await part.allgatherValue(world.rank)].join(' of ');
  });
  expect(results).toEqual([
    '1 of 2,0,4',
    '0 of 1,5',
    '0 of 2,0,4',
    undefined,
    '2 of 2,0,4',
    '1 of 1,5',
  ]);
});

test('a split of a split sends between the right ranks of the job', async () => {
  const { results, trace } = await runRanks({ ranks: 8 }, async (world) => {
    const half = await world.split(world.rank % 2, -world.rank);
    const pair = await half.split({ color: Math.floor(half.rank / 2) });
    const status = {};
    await pair.sendValue('x'.repeat(500) + world.rank, { dest: 1 - pair.rank });
    return [(await pair.recvValue({ status })).at(-1), status.source].join(' is ');
  });
  expect(results).toEqual([
    '2 is 0',
    '3 is 0',
    '0 is 1',
    '1 is 1',
    '6 is 0',
    '7 is 0',
    '4 is 1',
    '5 is 1',
  ]);
  const long = trace.messages.filter(({ bytes }) => bytes > 500);
  expect(long.map(({ src, dst }) => src ^ dst)).toEqual(new Array(8).fill(2));
});

test.each(['memory', 'tcp'])(
  'two halves run every collective side by side, over %s',
  async (transport) => {
    const blocks = { counts: [2, 0, 3], displs: [5, 9, 1] };
    const specs = Object.keys(COLLECTIVE_CASES).map((collective) => ({
      collective,
      count: 5,
      root: 2,
      ...blocks,
    }));
    const results = await resultsOf({ ranks: 6, transport }, async (world) => {
      const half = await world.split(world.rank % 2, -world.rank);
      return Promise.all(specs.map((spec) => runCase(half, spec)));
    });
    for (const members of [
      [4, 2, 0],
      [5, 3, 1],
    ]) {
      for (const [index, spec] of specs.entries()) {
        expect(
          firstWrongResult(
            members.map((rank) => results[rank][index]),
            spec,
          ),
        ).toBeUndefined();
      }
    }
  },
);

test('splitByNode groups interleaved ranks, which know their node', async () => {
  const results = await resultsOf(
    { placement: { node: ['a', 'b', 'a', 'c', 'b'] } },
    async (world) => {
      const node = await world.splitByNode();
      return `${node.hostname} ${await node.allgatherValue(world.rank)}`;
    },
  );
  expect(results).toEqual(['a 0,2', 'b 1,4', 'a 0,2', 'c 3', 'b 1,4']);
});

test("a new communicator's algorithms see where its own ranks are", async () => {
  const placement = { node: [0, 1, 0, 1, 0, 1, 2], socket: [0, 0, 1, 1, 0, 0, 0] };
  const options = { placement, env: { UCG_PLANC_UCX_BCAST_ATTR: 'I:2' }, strict: true };
  const { trace } = await runRanks(options, async (world) => {
    const part = await world.split(world.rank < 6 ? 0 : undefined, -world.rank);
    await part?.bcast(new Uint8Array(999));
  });
  const sent = trace.messages.filter(({ bytes }) => bytes === 999);
  const crossings = sent.filter(({ src, dst }) => placement.node[src] !== placement.node[dst]);
  expect(sent).toHaveLength(5);
  expect(crossings).toMatchObject([{ src: 5, dst: 4 }]);
});

test('communicators made at the same time, in either order, keep their messages apart', async () => {
  const results = await resultsOf(2, async (world) => {
    const parents = [world, await world.dup()];
    const order = world.rank === 0 ? [0, 1] : [1, 0];
    const pending = [];
    for (const index of order) pending[index] = parents[index].dup();
    const all = [...parents, ...(await Promise.all(pending))].map((comm, index) => ({
      comm,
      index,
    }));
    if (world.rank === 1) all.reverse();
    const calls = all.map(async ({ comm, index }) => {
      const message = world.rank === 0 ? comm.sendValue(index, { dest: 1 }) : comm.recvValue();
      return Promise.all([message, comm.allreduceValue(index)]);
    });
    return Promise.all(calls);
  });
  expect(results[1]).toEqual([3, 2, 1, 0].map((index) => [index, 2 * index]));
});

test('a freed communicator ends its calls in flight and refuses new ones', async () => {
  await runRanks({ ranks: 2 }, async (world) => {
    const copy = await world.dup();
    await pause(5 * world.rank);
    const [sum] = await Promise.all([copy.allreduceValue(1), copy.free()]);
    expect(sum).toBe(2);
    for (const call of [copy.barrier(), copy.probe(), copy.free()].map(failureOf)) {
      expect((await call).message).toContain('has been freed');
    }
    expect((await failureOf(world.free())).message).toContain('finalize()');
  });
});

test('ids come from any member that has one, run out with an error, and return when freed', async () => {
  await runRanks({ ranks: 2 }, async (world) => {
    // In a job this large, each of the two owns two ids.
    world.ids = new GroupIds(world.rank, 2 ** 18);
    const copies = [];
    for (let count = 0; count < 4; count++) copies.push(await world.dup());
    expect(copies.map(({ team }) => team.id)).toEqual([1, 2 ** 18 + 1, 2, 2 ** 18 + 2]);
    expect((await failureOf(world.dup())).message).toMatch(/^dup on rank \d: there are too many/);
    await copies[1].free();
    for (let round = 0; round < 5; round++) await (await world.dup()).free();
  });
});

test.each([[-1], [0.5], ['red'], [0, NaN]])('split refuses %o', async (...args) => {
  const [error] = await resultsOf(1, (world) => failureOf(world.split(...args)));
  expect(error.message).toMatch(/^split on rank 0: the (color|key) must be/);
});

test('wtime counts seconds, and abort ends the job', async () => {
  const run = runRanks({ ranks: 2 }, async (world) => {
    const start = world.wtime();
    await pause(20);
    expect(world.wtime() - start).toBeGreaterThan(0.01);
    expect(Math.abs(world.wtime() - Date.now() / 1000)).toBeLessThan(60);
    return world.rank === 1 ? world.abort(3) : world.barrier();
  });
  await expect(run).rejects.toThrow('rank 1 called abort(3)');
});

test('free waits for nobody, and a pending receive still gets its message', async () => {
  const [, value] = await resultsOf(2, async (world) => {
    const [first, second] = [await world.dup(), await world.dup()];
    if (world.rank === 0) {
      await first.free();
      await world.barrier();
      await second.sendValue('late', { dest: 1 });
      return second.free();
    }
    const pending = second.recvValue();
    await second.free();
    await world.barrier();
    await first.free();
    return pending;
  });
  expect(value).toBe('late');
});

test('an id that comes round again is passed over while another rank still uses it', async () => {
  const [, [oldId, newId]] = await resultsOf(2, async (world) => {
    // Two ids for each rank, so that they soon come round.
    Object.assign(world.ids, { capacity: 2 });
    const old = await world.dup();
    if (world.rank === 0) await old.free();
    await (await world.dup()).free();
    const latest = await world.dup();
    await latest.barrier();
    return [old.team.id, latest.team.id];
  });
  expect([oldId, newId]).toEqual([1, 3]);
});

test('a mismatch on a communicator is reported after it has been freed', async () => {
  const run = runRanks({ ranks: 2 }, async (world) => {
    const copy = await world.dup();
    await copy.bcast(new Int32Array(1), { root: copy.rank });
    await copy.free();
  });
  await expect(run).rejects.toThrow('disagree on the root in collective call 1 on communicator 1');
});

test('subgroup orders its ranks as listed, and takes disjoint lists at once', async () => {
  const results = await resultsOf(5, async (world) => {
    const group = await world.subgroup(world.rank % 2 ? [3, 1] : [4, 0]);
    return group?.allgatherValue(world.rank);
  });
  expect(results).toEqual([[4, 0], [3, 1], undefined, [3, 1], [4, 0]]);
});

test.each([
  [() => [0, 0], 'rank 0 is in the list twice'],
  [() => [3], 'the member 3 is out of range'],
  [() => 2, 'it takes a list of ranks'],
  [(rank) => (rank === 1 ? [1, 0] : [0, 1]), 'not all of its members passed'],
  [(rank) => (rank === 1 ? [] : [0, 1]), 'not all of its members passed'],
])('a bad list fails subgroup on every rank (%#)', async (listOf, problem) => {
  const errors = await resultsOf(3, (world) => failureOf(world.subgroup(listOf(world.rank))));
  for (const { message } of errors) expect(message).toContain(problem);
});
