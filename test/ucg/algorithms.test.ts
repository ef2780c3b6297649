// Every algorithm in the registry against a plain sequential calculation.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runRanks } from '../../src/testing/index.js';
import { libraryOf } from '../../src/ucg/library.js';
import { leastValue } from '../../src/ucg/parameters.js';
import { builtInRegistry } from '../../src/ucg/registry.js';
import { equalBlocks } from '../../src/ucg/requirements.js';
import { Topology } from '../../src/ucg/topology.js';
import { firstWrongResult, runCase } from '../support/collective-case.js';
import { pause, resultsOf } from '../support/ranks.js';

const MOST_RANKS = 33;
const PROTOCOLS = { eager: 'inf', rendezvous: '0' };

const listOf = (length, item) => fc.array(item, { minLength: length, maxLength: length });

/** One that every algorithm can run on, and one that is uneven, interleaved and perhaps unbound. */
function placements(ranks) {
  const all = Array.from({ length: ranks }, (_, rank) => rank);
  const divisorsOf = (n) => all.map((rank) => rank + 1).filter((each) => n % each === 0);
  const severalOf = (n) => fc.constantFrom(...divisorsOf(n).slice(n > 1 ? 1 : 0));
  const even = severalOf(ranks).chain((ppn) =>
    fc.tuple(severalOf(ppn), fc.boolean()).map(([perSocket, interleaved]) => {
      const nodes = ranks / ppn;
      const node = all.map((rank) => (interleaved ? rank % nodes : Math.floor(rank / ppn)));
      const onNode = all.map((rank) => (interleaved ? Math.floor(rank / nodes) : rank % ppn));
      return { node, socket: onNode.map((position) => position % (ppn / perSocket)) };
    }),
  );
  const socket = fc.oneof(listOf(ranks, fc.nat(2)), listOf(ranks, fc.constant(null)));
  return fc.tuple(even, fc.record({ node: listOf(ranks, fc.nat(4)), socket }));
}

/** Blocks in any order, with gaps between them. */
function scattered(counts, gaps, keys) {
  const displs = [];
  let end = 0;
  for (const rank of [...counts.keys()].sort((a, b) => keys[a] - keys[b])) {
    displs[rank] = end + gaps[rank];
    end = displs[rank] + counts[rank];
  }
  return displs;
}

function calls(collective, ranks) {
  const perRank = (most) => listOf(ranks, fc.nat(most));
  return fc
    .record({
      count: fc.oneof(
        fc.nat(3 * ranks),
        fc.nat(3).map((each) => each * ranks),
        fc.constant(ranks * Math.ceil(4200 / ranks)),
      ),
      counts: perRank(3),
      places: fc.option(fc.tuple(perRank(2), perRank(99))),
      root: fc.nat(ranks - 1),
      inPlace: fc.boolean(),
      commutative: fc.boolean(),
    })
    .map(({ places, ...spec }) => ({
      ...spec,
      collective,
      displs: places ? scattered(spec.counts, ...places) : undefined,
    }));
}

const REGULAR = {
  allgatherv: 'allgather',
  alltoallv: 'alltoall',
  gatherv: 'gather',
  scatterv: 'scatter',
};

/** A random call that the algorithm can take on this layout, with random numbers, if there is one. */
function trialFor(algorithm, layout, seed) {
  const { id, requires, parameters: declared = {} } = algorithm;
  const regular = requires.includes(equalBlocks);
  const collective = regular ? REGULAR[algorithm.collective] : algorithm.collective;
  const applies = (spec, parameters) =>
    requires.every(({ holds }) => holds({ ...layout, equalBlocks: regular, ...spec }, parameters));
  if (!applies({ count: 2 * layout.ranks, commutative: true }, { segmentBytes: 4 })) return [];
  const numbersFor = (names, values) =>
    fc.record(Object.fromEntries(names.map((name) => [name, values(name)])));
  const degrees = numbersFor(algorithm.degrees, () => fc.integer({ min: 2, max: 9 }));
  // Up to a dozen segments.
  const values = (name, count) =>
    name === 'segmentBytes'
      ? fc.integer({ min: Math.ceil(count / 3), max: 4 + 2 * count })
      : fc.integer({ min: leastValue(declared[name]), max: 5 });
  const trials = calls(collective, layout.ranks)
    .map((spec) => (regular ? { ...spec, count: spec.count % 5 } : spec))
    .chain((spec) => {
      const count = Math.ceil(
        spec.count / (algorithm.collective === 'allreduce' ? layout.ranks : 1),
      );
      const parameters = numbersFor(Object.keys(declared), (name) => values(name, count));
      return fc.record({ spec: fc.constant(spec), degrees, parameters });
    })
    .filter(({ spec, parameters }) => applies(spec, parameters));
  const [{ spec, ...numbers }] = fc.sample(trials, { seed, numRuns: 1, unbiased: true });
  const policy = { version: 2, rules: [{ collective, algorithm: id, ...numbers }] };
  return [{ algorithm, spec, policy }];
}

const RANK_COUNTS = Array.from({ length: MOST_RANKS }, (_, index) => index + 1);

describe.each(Object.keys(PROTOCOLS))('with every message %s', (protocol) => {
  test.each(RANK_COUNTS)('every algorithm is right on %i ranks', async (ranks) => {
    let seed = 1000 * ranks + (protocol === 'eager' ? 0 : 500);
    // The recordings cover Open MPI's on more ranks, though never in place or with displacements.
    const all = builtInRegistry.all.filter((each) => ranks <= 7 || libraryOf(each) === 'ucg');
    const untried = new Set(all);
    const [[even, uneven]] = fc.sample(placements(ranks), { seed, numRuns: 1, unbiased: true });
    // Above 12 ranks an algorithm runs once, on the first of the placements that suits it.
    for (const placement of ranks % 4 ? [uneven, even] : [even, uneven]) {
      const { layout } = new Topology(placement);
      const wanted =
        ranks <= 12
          ? all.filter((each) => untried.has(each) || libraryOf(each) === 'ucg')
          : [...untried];
      const trials = wanted.flatMap((algorithm) => trialFor(algorithm, layout, seed++));
      const env = { UCX_RNDV_THRESH: PROTOCOLS[protocol] };
      const { results } = await runRanks({ placement, env }, async (world) => {
        const outputs = [];
        for (const { algorithm, spec, policy } of trials) {
          world.team.planner.overridePolicy(policy);
          outputs.push(await runCase(world, spec));
          if (world.lastAlgorithm !== algorithm) throw new Error(`${algorithm.name} did not run`);
        }
        return outputs;
      });
      for (const [index, { algorithm, spec, policy }] of trials.entries()) {
        const outputs = results.map((each) => each[index]);
        const label = JSON.stringify({ policy, spec, placement });
        expect(firstWrongResult(outputs, spec), label).toBeUndefined();
        untried.delete(algorithm);
      }
    }
    const needSeveral = ranks === 1 ? ['allreduce 13', 'allreduce 14'] : [];
    const needEven = ranks % 2 ? ['allgatherv 1'] : [];
    const needsOtherCount = /^ompi-(two-proc|neighbor|recursive-doubling)$/;
    const skipped = [...untried]
      .filter(({ name }) => ranks === 2 || !needsOtherCount.test(name))
      .map(({ collective, id }) => `${collective} ${id}`);
    expect(skipped).toEqual([...needSeveral, ...needEven]);
  });
});

test.each(builtInRegistry.of('allgatherv', 'all').filter(({ name }) => name !== 'ompi-two-proc'))(
  'allgatherv $id ($name) lets each rank have its own displacements',
  async ({ id }) => {
    const counts = [2, 2, 2, 2];
    const displsOf = (rank) =>
      [
        [0, 2, 4, 6],
        [6, 4, 2, 0],
        [0, 3, 5, 8],
        [1, 3, 5, 7],
      ][rank];
    const specOf = (rank) => ({ collective: 'allgatherv', counts, displs: displsOf(rank) });
    const results = await resultsOf({ ranks: 4, policy: () => id, strict: true }, (world) =>
      runCase(world, specOf(world.rank)),
    );
    for (const [rank, result] of results.entries())
      expect(firstWrongResult(Array(4).fill(result), specOf(rank))).toBeUndefined();
  },
);

test.each(builtInRegistry.of('barrier', 'all').filter(({ name }) => name !== 'ompi-two-proc'))(
  'barrier $id ($name) lets no rank out before the last one is in',
  async (algorithm) => {
    const placement = { node: [0, 1, 0, 1, 0, 2, 0], socket: [0, 0, 1, 0, 0, 1, 1] };
    for (const late of placement.node.keys()) {
      let entered = 0;
      const seenOnExit = await resultsOf(
        { placement, policy: () => algorithm.id, strict: true },
        async (world) => {
          if (world.rank === late) await pause(2);
          entered++;
          await world.barrier();
          return entered;
        },
      );
      expect(seenOnExit).toEqual(placement.node.map(() => 7));
    }
  },
);
