// Every algorithm in the registry against a plain sequential calculation.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runRanks } from '../../src/testing/index.js';
import { builtInRegistry } from '../../src/ucg/registry.js';
import { degreeSettings } from '../../src/ucg/tuning.js';
import { firstWrongResult, runCase } from '../support/collective-case.js';
import { pause } from '../support/ranks.js';

const MOST_RANKS = 33;
const PROTOCOLS = { eager: 'inf', rendezvous: '0' };

const listOf = (length, item) => fc.array(item, { minLength: length, maxLength: length });

/** Half are evenly filled, which the node-aware Rabenseifner algorithms require. */
function placements(ranks) {
  const all = Array.from({ length: ranks }, (_, rank) => rank);
  const divisorsOf = (n) => all.map((rank) => rank + 1).filter((each) => n % each === 0);
  const even = fc.constantFrom(...divisorsOf(ranks)).chain((ppn) =>
    fc.tuple(fc.constantFrom(...divisorsOf(ppn)), fc.boolean()).map(([sockets, interleaved]) => {
      const nodes = ranks / ppn;
      const node = all.map((rank) => (interleaved ? rank % nodes : Math.floor(rank / ppn)));
      const onNode = all.map((rank) => (interleaved ? Math.floor(rank / nodes) : rank % ppn));
      return { node, socket: onNode.map((position) => position % sockets) };
    }),
  );
  const socket = fc.oneof(listOf(ranks, fc.nat(2)), listOf(ranks, fc.constant(null)));
  return fc.oneof(even, fc.record({ node: listOf(ranks, fc.nat(4)), socket }));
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

function settings({ degrees }) {
  const degree = fc.integer({ min: 2, max: 9 }).map(String);
  return fc.record(Object.fromEntries(degrees.map((name) => [degreeSettings[name].name, degree])));
}

/** Skips the cases that the algorithm's requirements rule out. */
async function runForced(algorithm, options, program) {
  const policy = (situation) => {
    const applies = algorithm.requires.every(({ holds }) => holds(situation));
    return applies ? algorithm.id : undefined;
  };
  const { results, trace } = await runRanks({ ...options, policy }, program);
  fc.pre(trace.collectives[0].algorithm === algorithm.id);
  return results;
}

function cannotRunOn(ranks, { requires }) {
  const oneNode = { ranks, nodes: 1, ppn: ranks, evenNodes: true, socketsKnown: true };
  const kindest = { ...oneNode, ranksPerSocket: ranks, count: ranks, commutative: true };
  return !requires.every(({ holds }) => holds(kindest));
}

describe.each(builtInRegistry.all)('$collective $id ($name)', (algorithm) => {
  const { collective } = algorithm;

  test.each(Object.keys(PROTOCOLS))('is right for 1 to 33 ranks, all %s', async (protocol) => {
    for (let ranks = 1; ranks <= MOST_RANKS; ranks++) {
      if (cannotRunOn(ranks, algorithm)) continue;
      const inputs = [placements(ranks), calls(collective, ranks), settings(algorithm)];
      const property = fc.asyncProperty(...inputs, async (placement, spec, degrees) => {
        const env = { ...degrees, UCX_RNDV_THRESH: PROTOCOLS[protocol] };
        const results = await runForced(algorithm, { placement, env }, (world) =>
          runCase(world, spec),
        );
        expect(firstWrongResult(results, spec)).toBeUndefined();
      });
      const seed = 1000 * algorithm.id + 2 * ranks + Number(protocol === 'eager');
      await fc.assert(property, { seed, numRuns: 1, maxSkipsPerRun: 1000 });
    }
  });
});

test.each(builtInRegistry.of('barrier'))(
  'barrier $id ($name) lets no rank out before the last one is in',
  async (algorithm) => {
    const placement = { node: [0, 1, 0, 1, 0, 2, 0], socket: [0, 0, 1, 0, 0, 1, 1] };
    for (const late of placement.node.keys()) {
      let entered = 0;
      const seenOnExit = await runForced(algorithm, { placement }, async (world) => {
        if (world.rank === late) await pause(2);
        entered++;
        await world.barrier();
        return entered;
      });
      expect(seenOnExit).toEqual(placement.node.map(() => 7));
    }
  },
);
