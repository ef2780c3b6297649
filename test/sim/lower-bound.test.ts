import fc from 'fast-check';
import { presets } from 'ucg-emu/lab';
import { expect, test } from 'vitest';
import { doubleBinaryTree } from '../../examples/algorithms/double-binary-tree.js';
import { windowedChain } from '../../examples/algorithms/windowed-chain.js';
import { surelyTakesLonger } from '../../src/sim/lower-bound.js';
import { callsIn, situationIn } from '../../src/sim/scenario.js';
import { simulateJob } from '../../src/sim/simulate-job.js';
import { unmetRequirement } from '../../src/ucg/algorithm.js';
import { placeOnCluster } from '../../src/ucg/cluster.js';
import { builtInRegistry } from '../../src/ucg/registry.js';
import { Topology } from '../../src/ucg/topology.js';
import { readTuning } from '../../src/ucg/tuning.js';

function jobOf(algorithm, call) {
  const scenario = { ...call, collective: algorithm.collective };
  if (unmetRequirement(algorithm, situationIn(scenario))) return undefined;
  const topology = new Topology(placeOnCluster(call));
  return { algorithm, tuning: readTuning({}), topology, callOf: callsIn(scenario) };
}

const upTo = (max) => fc.integer({ min: 1, max });
const cost = fc.constantFrom(0, 0.3, 7);
const link = fc.record({ latencyUs: cost, overheadUs: cost, gapUs: cost, bandwidthGBps: upTo(9) });
const platforms = fc.record({
  levels: fc.record({ socket: link, node: link, network: link }),
  reduceGBps: upTo(9),
  copyGBps: upTo(9),
  rendezvousBytes: fc.constantFrom(0, 5000, undefined),
  sharedCard: fc.boolean(),
  sharing: fc.constantFrom('fair', 'queue'),
  switches: fc.option(fc.record({ nodes: upTo(3), taper: upTo(8), latencyUs: cost }), {
    nil: undefined,
  }),
});

test('the bound never passes the simulated time', () => {
  const algorithms = fc.oneof(
    { arbitrary: fc.constantFrom(...builtInRegistry.all), weight: 4 },
    { arbitrary: fc.constantFrom(windowedChain, doubleBinaryTree), weight: 1 },
  );
  const bytes = fc.constantFrom(0, 400, 300_000);
  const calls = fc.record({ nodes: upTo(8), ppn: upTo(3), bytes });
  const property = fc.property(algorithms, calls, platforms, (algorithm, call, platform) => {
    const job = jobOf(algorithm, call);
    fc.pre(job !== undefined);
    return !surelyTakesLonger(job, platform, simulateJob(job, platform).timeUs);
  });
  fc.assert(property, { seed: 1, numRuns: Number(process.env.BOUND_RUNS ?? 200) });
});

test.each([
  ['ethernet', 'allreduce', 'recursive-doubling', 'its shared card'],
  ['fat-tree', 'alltoallv', 'basic', 'its uplink'],
  ['infiniband', 'gatherv', 'linear', 'what the root receives'],
])('on %s, the bound comes near %s %s through %s', (preset, collective, name) => {
  const call = { nodes: 64, ppn: collective === 'allreduce' ? 8 : 1, bytes: 2 ** 20 };
  const job = jobOf(builtInRegistry.get(collective, name), call);
  const { timeUs } = simulateJob(job, presets[preset]);
  expect(surelyTakesLonger(job, presets[preset], 0.8 * timeUs)).toBe(true);
});
