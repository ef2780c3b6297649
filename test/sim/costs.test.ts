import { simulate } from 'ucg-emu/lab';
import { describe, expect, test } from 'vitest';
import { flatPlatform } from '../support/platforms.js';

describe('with no shared card, times are the textbook costs', () => {
  const [α, β, γ] = [7, 1 / 2000, 1 / 5000];
  const platform = flatPlatform({ latencyUs: α, bandwidthGBps: 2 }, { reduceGBps: 5 });
  const n = 4 * 1920;
  const { log2, ceil } = Math;
  const powersOfTwo = [2, 8, 64];
  const anyCount = [2, 3, 10, 24, 64];

  test.each([
    ['allreduce', 'recursive-doubling', powersOfTwo, (p) => [log2(p), n * log2(p), n * log2(p)]],
    ['allreduce', 'ring', anyCount, (p) => [2 * (p - 1), (2 * n * (p - 1)) / p, (n * (p - 1)) / p]],
    [
      'allreduce',
      'rabenseifner',
      powersOfTwo,
      (p) => [2 * log2(p), (2 * n * (p - 1)) / p, (n * (p - 1)) / p],
    ],
    ['bcast', 'binomial', powersOfTwo, (p) => [log2(p), n * log2(p), 0]],
    ['allgatherv', 'bruck', anyCount, (p) => [ceil(log2(p)), n * (p - 1), 0]],
  ])('%s %s', (collective, algorithm, rankCounts, cost) => {
    for (const p of rankCounts) {
      const [steps, sent, reduced] = cost(p);
      for (const [nodes, ppn] of [[p, 1], [1, p], ...(p % 2 ? [] : [[2, p / 2]])]) {
        const run = simulate({ collective, algorithm, nodes, ppn, bytes: n, platform });
        expect(run.timeUs).toBeCloseTo(steps * α + sent * β + reduced * γ, 6);
        expect(run.steps).toBe(steps);
      }
    }
  });

  test('a binomial tree on any number of ranks, when a port rests for α as the textbook has it', () => {
    const resting = flatPlatform({ latencyUs: α, gapUs: α, bandwidthGBps: 2 });
    for (const p of anyCount) {
      const query = { collective: 'bcast', algorithm: 'binomial', nodes: p, ppn: 1, bytes: n };
      const { timeUs } = simulate({ ...query, platform: resting });
      expect(timeUs).toBeCloseTo(ceil(log2(p)) * (α + n * β), 6);
    }
  });

  test('α is the latency and two overheads', () => {
    const withOverhead = flatPlatform({ latencyUs: 5, overheadUs: 1, bandwidthGBps: 2 });
    const query = { collective: 'allreduce', algorithm: 1, nodes: 16, ppn: 1, bytes: n };
    expect(simulate({ ...query, platform: withOverhead }).timeUs).toBeCloseTo(4 * (7 + n * β), 6);
  });
});

describe('cases worked by hand', () => {
  // 1,000 bytes take 1 us inside a node, 10 us on the network and 2 us to reduce.
  const inside = { latencyUs: 1, overheadUs: 0, gapUs: 0, bandwidthGBps: 1 };
  const network = { latencyUs: 10, overheadUs: 1, gapUs: 2, bandwidthGBps: 0.1 };
  const platform = {
    version: 1,
    levels: { socket: inside, node: inside, network },
    reduceGBps: 0.5,
    sharedCard: true,
  };
  const timeOf = (query, changes = {}) =>
    simulate({ bytes: 1000, ...query, platform: { ...platform, ...changes } }).timeUs;
  const doubling = { collective: 'allreduce', algorithm: 1, nodes: 2, ppn: 2 };
  const oneMessage = { collective: 'bcast', algorithm: 1, nodes: 2, ppn: 1 };

  test("two ranks queue for their node's card", () => {
    // Inside the node 0-2, reduce 2-4, overhead 4-5. One message has the card for 5-15 and the
    // other, after the gap, for 17-27. That one is in at 37; overhead to 38, reduce to 40.
    expect(timeOf(doubling)).toBe(40);
    // With a card each, both are in at 25.
    expect(timeOf(doubling, { sharedCard: false })).toBe(28);
  });

  test("two nodes' messages queue for the receiver's card", () => {
    // Both reach the root at 11. They come in during 11-21 and 23-33; overhead to 34.
    expect(timeOf({ collective: 'gatherv', algorithm: 1, nodes: 3, ppn: 1 })).toBe(34);
  });

  test('a rendezvous adds two empty messages', () => {
    expect(timeOf(oneMessage, { rendezvousBytes: 1001 })).toBe(12 + 10);
    expect(timeOf(oneMessage, { rendezvousBytes: 1000 })).toBe(3 * 12 + 10);
  });

  test('an eager message travels ahead of a late receiver, and a rendezvous waits', () => {
    const late = { ...oneMessage, lateUs: { 1: 100 } };
    expect(timeOf(late)).toBe(100 + 1);
    expect(timeOf(late, { rendezvousBytes: 0 })).toBe(100 + 2 * 12 + 10);
  });

  test("copying a rank's own data costs time, unless the call is in place", () => {
    expect(timeOf(doubling, { copyGBps: 0.25 })).toBe(44);
    expect(timeOf({ ...doubling, inPlace: true }, { copyGBps: 0.25 })).toBe(40);
  });

  test('messages and bytes are counted for each level', () => {
    // Sockets alternate, so distance 1 crosses sockets, 2 stays on one and 4 leaves the node.
    const run = simulate({ ...doubling, nodes: 4, ppn: 4, bytes: 1000, platform });
    expect(run.levels).toEqual({
      socket: { messages: 16, bytes: 16_000 },
      node: { messages: 16, bytes: 16_000 },
      network: { messages: 32, bytes: 32_000 },
    });
    expect(run).toMatchObject({ messages: 64, bytes: 64_000, steps: 4 });
  });
});

// Recorded with the first release, which defined what a platform of version 1 means.
test.each([
  ['allreduce', 'rabenseifner', 'ethernet', 300000, 846.3499999999999, 873.7414449557382],
  ['bcast', 'van-de-geijn', 'infiniband', 300000, 114.43333333333337, 124.267975421766],
  ['alltoallv', 'basic', 'infiniband', 20000, 119.36666666666666, 100.30752317755353],
  ['scatterv', 'knomial', 'ethernet', 400, 70.45466666666668, 74.43586917750405],
])(
  '%s %s on %s takes the time that it always took',
  (collective, algorithm, platform, bytes, ...times) => {
    const query = { collective, algorithm, platform, bytes, nodes: 5, ppn: 3 };
    const runs = [simulate(query), simulate({ ...query, noise: 0.1, skewUs: 5 })];
    expect(runs.map(({ timeUs }) => timeUs)).toEqual(times);
  },
);
