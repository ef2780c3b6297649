import { simulate } from 'ucg-emu/lab';
import { runRanks } from 'ucg-emu/testing';
import { expect, test } from 'vitest';
import { unmetRequirement } from '../../src/ucg/algorithm.js';
import { placeOnCluster } from '../../src/ucg/cluster.js';
import { COLLECTIVE_TRAITS } from '../../src/ucg/collectives.js';
import { libraryOf } from '../../src/ucg/library.js';
import { builtInRegistry } from '../../src/ucg/registry.js';
import { situationIn } from '../../src/sim/scenario.js';
import { runCase } from '../support/collective-case.js';

const CALLS = [
  { nodes: 3, ppn: 4, count: 28, root: 5 },
  { nodes: 5, ppn: 1, count: 7, root: 0 },
];

const inOrderOfSender = (messages) =>
  messages.map(({ src, dst, bytes }) => [src, dst, bytes]).sort(([a], [b]) => a - b);

const algorithms = builtInRegistry.all.filter((each) => libraryOf(each) === 'ucg');

test.each(algorithms.map((each) => [each.collective, each.name, each]))(
  'the simulator sends what the executor does: %s %s',
  async (collective, name, algorithm) => {
    const degrees = Object.fromEntries(algorithm.degrees.map((degree) => [degree, 3]));
    const policy = { version: 1, strict: true, rules: [{ collective, algorithm: name, degrees }] };
    const queries = CALLS.map(({ root, ...call }) => ({
      ...call,
      collective,
      bytes: 4 * call.count,
      root: COLLECTIVE_TRAITS[collective].rooted ? root : 0,
    })).filter((query) => !unmetRequirement(algorithm, situationIn(query)));
    expect(queries).not.toHaveLength(0);

    for (const query of queries) {
      const counts = Array(query.nodes * query.ppn).fill(query.count);
      const options = { placement: placeOnCluster(query), policy };
      const { trace } = await runRanks(options, (world) => runCase(world, { ...query, counts }));
      const { timeline, name: simulated } = simulate({ ...query, policy, timeline: true });
      expect([simulated, trace.collectives[0].algorithmName]).toEqual([name, name]);
      expect(inOrderOfSender(timeline.messages)).toEqual(inOrderOfSender(trace.messages));
    }
  },
);
