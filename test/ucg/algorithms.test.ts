// Every algorithm in the registry against a plain sequential calculation.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runRanks } from '../../src/testing/index.js';
import { builtInRegistry } from '../../src/ucg/registry.js';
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

/** A random call that the algorithm can take on this layout, with random degrees, if there is one. */
function trialFor(algorithm, layout, seed) {
  const { collective, id, requires, degrees: names } = algorithm;
  const applies = (spec) => requires.every(({ holds }) => holds({ ...layout, ...spec }));
  if (!applies({ count: layout.ranks, commutative: true })) return [];
  const degree = fc.integer({ min: 2, max: 9 });
  const choices = fc.record(Object.fromEntries(names.map((name) => [name, degree])));
  const trials = fc.tuple(calls(collective, layout.ranks).filter(applies), choices);
  const [[spec, degrees]] = fc.sample(trials, { seed, numRuns: 1, unbiased: true });
  const policy = { version: 1, rules: [{ collective, algorithm: id, degrees }] };
  return [{ algorithm, spec, policy }];
}

const RANK_COUNTS = Array.from({ length: MOST_RANKS }, (_, index) => index + 1);

describe.each(Object.keys(PROTOCOLS))('with every message %s', (protocol) => {
  test.each(RANK_COUNTS)('every algorithm is right on %i ranks', async (ranks) => {
    let seed = 1000 * ranks + (protocol === 'eager' ? 0 : 500);
    const untried = new Set(builtInRegistry.all);
    const [[even, uneven]] = fc.sample(placements(ranks), { seed, numRuns: 1, unbiased: true });
    // Above 12 ranks an algorithm runs once, on the first of the placements that suits it.
    for (const placement of ranks % 4 ? [uneven, even] : [even, uneven]) {
      const { layout } = new Topology(placement);
      const wanted = ranks <= 12 ? builtInRegistry.all : [...untried];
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
    const skipped = [...untried].map(({ collective, id }) => `${collective} ${id}`);
    expect(skipped).toEqual([...needSeveral, ...needEven]);
  });
});

test.each(builtInRegistry.of('barrier'))(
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
