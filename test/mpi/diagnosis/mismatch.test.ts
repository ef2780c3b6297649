import { describe, expect, test } from 'vitest';
import { IN_PLACE } from '../../../src/index.js';
import { MismatchError } from '../../../src/testing/index.js';
import { TRANSPORT_NAMES } from '../../../src/transport/transport.js';
import { attrSettings } from '../../../src/ucg/selection/attr.js';
import { failureOf, pause, resultsOf } from '../../support/ranks.js';
import { errorOf, here, ints, linesOf } from './support.js';

const sum = (world, count, options?) => world.allreduce(ints(count), ints(count), options);
/** In this broadcast a root only sends, so a second root passes unnoticed at first. */
const BINOMIAL = { ranks: 2, env: { UCG_PLANC_UCX_BCAST_ATTR: 'I:1' } };
const userOp = (traits) => ({ ...traits, apply() {} });

// What rank 0 does, what rank 1 does, and the report.
const DISAGREEMENTS = [
  [
    'collective',
    (w) => w.barrier(),
    (w) => sum(w, 0),
    ['barrier()', 'allreduce(Int32Array(0), op sum)'],
  ],
  [
    'collective',
    (w) => w.bcast(ints(1)),
    (w) => w.bcastValue(),
    ['bcast(Int32Array(1), root 0)', 'bcastValue(root 0)'],
  ],
  ['collective', (w) => w.bcast(ints(1)), () => 0, ['bcast(Int32Array(1), root 0)', 'finalize()']],
  ['collective', (w) => w.finalize(), (w) => w.barrier(), ['finalize()', 'barrier()']],
  [
    'count',
    (w) => sum(w, 4),
    (w) => sum(w, 5),
    ['allreduce(Int32Array(4), op sum)', 'allreduce(Int32Array(5), op sum)'],
  ],
  [
    'count',
    (w) => w.allgatherv(ints(1), ints(3), { counts: [1, 2] }),
    (w) => w.allgatherv(ints(1), ints(3), { counts: [2, 1] }),
    ['allgatherv(Int32Array, counts [1, 2])', 'allgatherv(Int32Array, counts [2, 1])'],
  ],
  [
    'element type',
    (w) => w.bcast(ints(2)),
    (w) => w.bcast(new Float64Array(1)),
    ['bcast(Int32Array(2), root 0)', 'bcast(Float64Array(1), root 0)'],
  ],
  [
    'operation',
    (w) => sum(w, 1),
    (w) => sum(w, 1, { op: 'max' }),
    ['allreduce(Int32Array(1), op sum)', 'allreduce(Int32Array(1), op max)'],
  ],
  [
    'operation',
    (w) => sum(w, 2, { op: userOp({ commutative: true }) }),
    (w) => sum(w, 2, { op: userOp({ width: 2 }) }),
    [
      'allreduce(Int32Array(2), op user-defined (commutative, width 1))',
      'allreduce(Int32Array(2), op user-defined (not commutative, width 2))',
    ],
  ],
  [
    'root',
    (w) => w.bcast(ints(1), { root: 0 }),
    (w) => w.bcast(ints(1), { root: 1 }),
    ['bcast(Int32Array(1), root 0)', 'bcast(Int32Array(1), root 1)'],
  ],
  [
    'root',
    (w) => w.bcast(ints(1), { root: 1 }),
    (w) => w.bcast(ints(1), { root: 0 }),
    ['bcast(Int32Array(1), root 1)', 'bcast(Int32Array(1), root 0)'],
  ],
] as const;

describe.each(TRANSPORT_NAMES)('over %s', (transport) => {
  test.each(DISAGREEMENTS)('another %s is named, with both calls', async (aspect, a, b, calls) => {
    const error = await errorOf({ ...BINOMIAL, transport }, async (world) => {
      await world.barrier();
      await [a, b][world.rank](world);
    });
    expect(error).toBeInstanceOf(MismatchError);
    expect(error.ranks).toEqual([0, 1]);
    expect(linesOf(error)).toEqual([
      `rank 0 and rank 1 disagree on the ${aspect} in collective call 2`,
      ...calls.map((call, rank) => `rank ${rank} called ${call}`),
    ]);
  });
});

test('the calls themselves fail, and the report has their lines', async () => {
  const caught = [];
  const [first, second] = [here(2), here(3)];
  const error = await errorOf(2, async (world) => {
    if (world.rank === 0) caught.push(await failureOf(world.allreduce(ints(1), ints(1))));
    else caught.push(await failureOf(world.barrier()));
  });
  expect(caught).toEqual([error, error]);
  expect(error.message).toMatch(new RegExp(`rank 0 called .*${first}.*\n.*${second}`));
});

test('counts that select different algorithms are a mismatch of counts', async () => {
  const env = { [attrSettings.allreduce.name]: 'I:4R:64-' };
  const error = await errorOf({ ranks: 4, env }, (world) => sum(world, world.rank ? 100 : 4));
  expect(linesOf(error)).toEqual([
    'rank 0 and rank 1 disagree on the count in collective call 1',
    expect.stringMatching(/^rank 0 .*Int32Array\(4\).*; the default policy chose algorithm 1 /),
    expect.stringMatching(/^rank 1 .*Int32Array\(100\).*ATTR chose algorithm 4 .*ranks 2-3$/),
  ]);
});

test.each([
  ['UCG_PLANC_UCX_ALLREDUCE_ATTR', 'I:4', /ALLREDUCE_ATTR chose algorithm 4 \(ring\)/],
  ['UCG_PLANC_UCX_ALLREDUCE_FANIN_INTRA_DEGREE', '3', /INTRA_DEGREE is 4.*\n.*INTRA_DEGREE is 3/],
  ['OMPI_MCA_coll', '^ucg', /rank 2 called .*the basic component chose algorithm 0/],
])('%s=%s on one rank is a mismatch of settings', async (name, value, explanation) => {
  const env = (rank) => (rank === 2 ? { [name]: value } : {});
  const { message } = await errorOf({ ranks: 4, env }, (world) => sum(world, 8));
  expect(message).toContain('rank 0 and rank 2 disagree on the settings');
  expect(message).toMatch(explanation);
});

test('a report on a split communicator has the ranks of the whole job', async () => {
  const error = await errorOf(4, async (world) => {
    const half = await world.split(world.rank >> 1);
    await sum(half, world.rank === 3 ? 2 : 1);
  });
  expect(linesOf(error)[0]).toMatch(/^rank 2 and rank 3 .* call 1 on communicator \d+$/);
});

test('two roots are found while a long job is still running', async () => {
  let calls = 0;
  const error = await errorOf(BINOMIAL, async (world) => {
    await world.bcast(ints(1), { root: world.rank });
    for (; calls < 10_000; calls++) await sum(world, 1, { op: calls > 200 ? 'min' : 'sum' });
  });
  expect(linesOf(error)[0]).toBe('rank 0 and rank 1 disagree on the root in collective call 1');
  expect(calls).toBeLessThan(200);
});

test('a root that has run far ahead still remembers its call', async () => {
  const error = await errorOf(BINOMIAL, async (world) => {
    if (world.rank === 1) await pause();
    for (let call = 0; call < 1000; call++) await world.bcast(ints(1 + world.rank));
  });
  expect(linesOf(error)).toContain('rank 0 called bcast(Int32Array(1), root 0)');
});

test('a disagreement that left no message, and is long forgotten, still fails the run', async () => {
  const error = await errorOf(2, async (world) => {
    await world.gatherv(ints(0), ints(0), { counts: [0, 0], root: world.rank });
    for (let count = 1; count < 300; count++) await sum(world, count);
  });
  expect(error.message).toContain('not among their last 256');
});

test('a rank that trips over wrong data is told of the mismatch behind it', async () => {
  const error = await errorOf(BINOMIAL, async (world) => {
    const data = Int32Array.of(world.rank);
    await world.bcast(data, { root: world.rank });
    if (data[0] !== 0) throw new Error('wrong data');
  });
  expect(error.message).toMatch(/^rank 1 failed: wrong data\nBefore that, .* on the root/);
});

test('what MPI lets differ is no mismatch', async () => {
  const results = await resultsOf(3, async (world) => {
    const { rank } = world;
    const total = Int32Array.of(rank + 1);
    const op = { commutative: true, apply: (input, inout) => void (inout[0] += input[0]) };
    await world.reduce(rank === 0 ? IN_PLACE : total, rank === 0 ? total : null, { op });
    const all = ints(10 + rank);
    const displs = [rank, 3 + rank, 6 + rank];
    await world.allgatherv(total, all, { counts: [1, 1, 1], displs });
    await world.gatherv(ints(rank), ints(3), rank === 0 ? { counts: [0, 1, 2] } : {});
    return displs.map((start) => all[start]);
  });
  expect(results).toEqual([0, 1, 2].map(() => [6, 2, 3]));
});

test.each([
  [4, true],
  [9, false],
])('a third rank that gathers %i is named only if it did the same', async (count, isNamed) => {
  const error = await errorOf(3, async (world) => {
    if (world.rank === 1) await world.gatherv(ints(4), ints(12), { counts: [4, 4, 4], root: 1 });
    else await world.gather(ints(world.rank === 2 ? count : 4), null, { root: 1 });
  });
  expect(error).toBeInstanceOf(MismatchError);
  expect(error.message.includes('so did rank 2')).toBe(isNamed);
});
