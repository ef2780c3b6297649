// Cases that have gone wrong in other MPI libraries.
import { describe, expect, test } from 'vitest';
import { IN_PLACE } from '../../src/index.js';
import { runRanks } from '../../src/testing/index.js';
import { builtInRegistry } from '../../src/ucg/registry.js';
import { COLLECTIVE_CASES, firstWrongResult, runCase } from '../support/collective-case.js';
import { failureOf, resultsOf } from '../support/ranks.js';

const forcing = ({ collective, id }) => ({
  policy: { version: 1, rules: [{ collective, algorithm: id }] },
  log: () => {},
});

async function expectRight(options, spec) {
  const results = await resultsOf(options, (world) => runCase(world, spec));
  expect(firstWrongResult(results, spec), JSON.stringify(spec)).toBeUndefined();
}

test.each(Object.keys(COLLECTIVE_CASES))('%s takes count 0, and one rank', async (collective) => {
  for (const algorithm of builtInRegistry.of(collective)) {
    for (const [ranks, count] of [
      [1, 0],
      [1, 5],
      [6, 0],
    ]) {
      const spec = { collective, count, counts: Array(ranks).fill(count) };
      await expectRight({ ranks, ...forcing(algorithm) }, spec);
    }
  }
});

test.each([10, 3])('%i elements on 7 ranks', async (count) => {
  for (const collective of ['allreduce', 'bcast', 'reduce']) {
    for (const algorithm of builtInRegistry.of(collective)) {
      await expectRight({ ranks: 7, ...forcing(algorithm) }, { collective, count, root: 3 });
    }
  }
});

test.each([3, 5, 6])('2x2 matrix products on %i ranks keep rank order', async (ranks) => {
  const times = ([a, b, c, d], [e, f, g, h]) => [
    a * e + b * g,
    a * f + b * h,
    c * e + d * g,
    c * f + d * h,
  ];
  const op = {
    commutative: false,
    width: 4,
    apply(input, inout) {
      for (let at = 0; at < inout.length; at += 4) {
        inout.set(times(input.subarray(at, at + 4), inout.subarray(at, at + 4)), at);
      }
    },
  };
  const matrix = (rank, item) => [1 + rank, item, 2, rank % 2];
  const items = [...Array(9).keys()];
  const expected = items.flatMap((item) =>
    Array.from({ length: ranks }, (_, rank) => matrix(rank, item)).reduce(times),
  );
  // Asking for the ring must not get it: it would combine out of order.
  const options = { ranks, env: { UCG_PLANC_UCX_ALLREDUCE_ATTR: 'I:4' }, log: () => {} };
  const results = await resultsOf(options, async (world) => {
    const own = Float64Array.from(items.flatMap((item) => matrix(world.rank, item)));
    const [everywhere, atRoot] = [new Float64Array(36), new Float64Array(36)];
    await world.allreduce(own, everywhere, { op });
    await world.reduce(own, atRoot, { op, root: 2 });
    return [[...everywhere], [...atRoot]];
  });
  for (const [everywhere] of results) expect(everywhere).toEqual(expected);
  expect(results[2][1]).toEqual(expected);
});

test.each(builtInRegistry.of('scatterv'))(
  'in-place scatterv $id at every root',
  async (algorithm) => {
    const counts = [2, 0, 3, 1, 4];
    for (const root of counts.keys()) {
      const spec = {
        collective: 'scatterv',
        counts,
        displs: [9, 0, 5, 12, 0],
        root,
        inPlace: true,
      };
      await expectRight({ ranks: 5, ...forcing(algorithm) }, spec);
    }
  },
);

describe.each(['memory', 'tcp'])('over %s', (transport) => {
  test.each([3, 100_000])('a view of %i elements at an offset keeps to itself', async (count) => {
    const results = await resultsOf({ ranks: 3, transport }, async (world) => {
      const whole = new Float64Array(2 * count + 3).fill(-1);
      const send = whole.subarray(1, 1 + count).fill(world.rank + 1);
      await world.allreduce(send, whole.subarray(count + 2, 2 * count + 2));
      await world.bcast(send, { root: 2 });
      return whole.join();
    });
    const expected = [-1, ...Array(count).fill(3), -1, ...Array(count).fill(6), -1].join();
    expect(results.map((result) => result === expected)).toEqual([true, true, true]);
  });

  test('collectives in flight stay apart while the sequence number wraps', async () => {
    const specs = ['allreduce', 'bcast', 'allgatherv', 'allreduce', 'scatterv', 'allreduce'].map(
      (collective, index) => ({ collective, count: 40_000 * index, counts: [1, 2, 3, 4, 5] }),
    );
    const { results, trace } = await runRanks({ ranks: 5, transport }, (world) => {
      world.team.nextSequence = 2 ** 23 - 3;
      return Promise.all(specs.map((spec) => runCase(world, spec)));
    });
    for (const [index, spec] of specs.entries()) {
      expect(
        firstWrongResult(
          results.map((each) => each[index]),
          spec,
        ),
      ).toBeUndefined();
    }
    const sequences = new Set(trace.messages.map(({ tag }) => Number(BigInt(tag) >> 40n)));
    expect(sequences).toEqual(new Set([0x7ffffd, 0x7ffffe, 0x7fffff, 0, 1, 2]));
  });
});

test('send and receive buffers may overlap', async () => {
  const results = await resultsOf(3, async (world) => {
    const whole = Int32Array.from({ length: 6001 }, (_, index) => index);
    await world.allreduce(whole.subarray(0, 6000), whole.subarray(1));
    return whole.findIndex((value, index) => index > 0 && value !== 3 * (index - 1));
  });
  expect(results).toEqual([-1, -1, -1]);
});

test('ranks of the basic allgatherv may each have their own displacements', async () => {
  const results = await resultsOf({ ranks: 3, env: { OMPI_MCA_coll: '^ucg' } }, async (world) => {
    const recv = new Int32Array(3);
    const displs = world.rank === 1 ? [2, 1, 0] : [0, 1, 2];
    await world.allgatherv(Int32Array.of(world.rank + 1), recv, { counts: [1, 1, 1], displs });
    return recv.join('');
  });
  expect(results).toEqual(['123', '321', '123']);
});

test('ranks other than the root may give empty counts', async () => {
  const results = await resultsOf(2, async (world) => {
    const layout = world.rank === 0 ? { counts: [1, 1] } : { counts: [], displs: [] };
    const [mine, all] = [new Int32Array(1), new Int32Array(2)];
    await world.scatterv(Int32Array.of(5, 6), mine, layout);
    await world.gatherv(mine, all, layout);
    return `${mine} ${all}`;
  });
  expect(results).toEqual(['5 5,6', '6 0,0']);
});

const ints = (length) => new Int32Array(length);

test.each([
  [/receive buffer is too short/, (world) => world.allreduce(ints(4), ints(3))],
  [/too short/, (world) => world.allgatherv(ints(2), ints(4), { counts: [2, 2], displs: [0, 3] })],
  [/send buffer is too short/, (world) => world.allgatherv(ints(1), ints(4), { counts: [2, 2] })],
  [
    /counts\[1\] must be .* not -1/,
    (world) => world.allgatherv(ints(1), ints(4), { counts: [1, -1] }),
  ],
  [
    /one entry for each of the 2 ranks/,
    (world) => world.allgatherv(ints(1), ints(4), { counts: [1] }),
  ],
  [/overlap/, (world) => world.allgatherv(ints(2), ints(4), { counts: [2, 2], displs: [1, 0] })],
  [/root 2 is out of range/, (world) => world.bcast(ints(1), { root: 2 })],
  [/root -1 is out of range/, (world) => world.scatterv(null, ints(1), { root: -1 })],
  [/root must be a rank.* not 0.5/, (world) => world.reduce(ints(1), ints(1), { root: 0.5 })],
  [/Float32Array/, (world) => world.allreduce(ints(1), new Float32Array(1))],
  [/IN_PLACE/, (world) => world.allreduce(ints(1), IN_PLACE)],
  [/did you mean .?max/, (world) => world.allreduce(ints(1), ints(1), { op: 'mx' })],
  [/did you mean .?root/, (world) => world.bcast(ints(1), { rot: 1 })],
  [
    /band works on integers/,
    (world) => world.allreduce(IN_PLACE, new Float64Array(1), { op: 'band' }),
  ],
  [/cannot be async/, (world) => world.allreduce(ints(1), ints(1), { op: { async apply() {} } })],
  [/not the bigint 1/, (world) => world.allgatherv(ints(1), ints(2), { counts: [1n, 1n] })],
  [/whole items/, (world) => world.allreduce(ints(3), ints(3), { op: { width: 2, apply() {} } })],
])('%s is an error before anything is sent', async (cause, call) => {
  const { results, trace } = await runRanks({ ranks: 2 }, (world) => failureOf(call(world)));
  for (const error of results) expect(error.message).toMatch(cause);
  expect(trace.messages).toEqual([]);
});
