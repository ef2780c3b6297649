import fc from 'fast-check';
import { defineAlgorithm, recv, recvValues, send, sendValues } from 'ucg-emu';
import { presets, rankAlgorithms, simulate } from 'ucg-emu/lab';
import { describe, expect, test } from 'vitest';
import { criticalPath } from '../../src/sim/critical-path.js';
import { EventQueue } from '../../src/sim/event-queue.js';
import { flatPlatform } from '../support/platforms.js';

const call = { collective: 'allreduce', nodes: 4, ppn: 8, bytes: 16384 };

describe('a ranking', () => {
  test('holds each algorithm once, fastest first, or says why not', () => {
    const { selected, ranking, skipped } = rankAlgorithms({ ...call, bytes: 64 });
    const times = ranking.map(({ timeUs }) => timeUs);
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    expect(ranking).toContain(selected);
    expect(ranking).toHaveLength(8);
    expect(skipped.map(({ algorithm }) => algorithm)).toEqual([4, 12, 13, 14]);
    expect(skipped[0].reason).toBe('needs at least as many elements as ranks');
  });

  test('recommends a change only for a clear lead', () => {
    // A rival that sends a share of the data, on a platform where only bytes count.
    const recommendedOver = (share) => {
      function* steps({ group: { rank }, data }) {
        yield (rank === 0 ? send : recv)(1 - rank, data.slice(0, share * data.count));
      }
      const algorithms = [defineAlgorithm({ collective: 'bcast', id: 100, name: 'rival', steps })];
      const platform = flatPlatform({ latencyUs: 0, bandwidthGBps: 1 });
      const query = { collective: 'bcast', nodes: 2, ppn: 1, bytes: 4000, algorithms, platform };
      const { selected, best, recommended } = rankAlgorithms(query);
      expect(best.name).toBe('rival');
      return recommended === selected ? 'what runs' : recommended.name;
    };
    expect([0.96, 0.94].map(recommendedOver)).toEqual(['what runs', 'rival']);
  });

  test('has node-aware algorithms win only when the card is shared', () => {
    const ratio = (sharedCard) => {
      const query = { ...call, bytes: 1024, platform: { ...presets.ethernet, sharedCard } };
      return (
        simulate({ ...query, algorithm: 2 }).timeUs / simulate({ ...query, algorithm: 1 }).timeUs
      );
    };
    expect(ratio(true)).toBeLessThan(1);
    expect(ratio(false)).toBeGreaterThan(1);
  });
});

test("a short name means the library's own algorithm", () => {
  const nameIn = (library) =>
    simulate({ ...call, collective: 'bcast', algorithm: 'binomial', library }).name;
  expect(['ucg', 'ompi'].map(nameIn)).toEqual(['binomial', 'ompi-binomial']);
});

describe('disturbances', () => {
  const timeWith = (options) => simulate({ ...call, ...options }).timeUs;

  test.each([{ noise: 0.1 }, { skewUs: 20 }])(
    '%o slows a run, the same for one seed',
    (options) => {
      expect(timeWith(options)).toBeGreaterThan(timeWith({}));
      expect(timeWith({ ...options, seed: 5 })).toBe(timeWith({ ...options, seed: 5 }));
      expect(timeWith({ ...options, seed: 5 })).not.toBe(timeWith({ ...options, seed: 6 }));
    },
  );

  test('the time since the last arrival leaves out the wait for a late rank', () => {
    const query = { collective: 'bcast', algorithm: 'binomial', nodes: 4, ppn: 1, bytes: 0 };
    const run = simulate({ ...query, platform: 'textbook', lateUs: { 0: 500 } });
    expect(run).toMatchObject({ timeUs: 520, sinceLastArrivalUs: 20 });
  });

  test('noise is the mean slowdown', () => {
    const platform = flatPlatform({ latencyUs: 1, bandwidthGBps: 1 });
    const chain = { collective: 'bcast', algorithm: 'ring', nodes: 2001, ppn: 1, platform };
    expect(simulate({ ...chain, noise: 0.5 }).timeUs / 2000).toBeCloseTo(1.5, 1);
  });
});

test('a timeline has the times of a chain, and its critical path is the chain', () => {
  const platform = flatPlatform({ latencyUs: 10, overheadUs: 1, bandwidthGBps: 1 });
  const chain = { collective: 'bcast', algorithm: 'ring', nodes: 3, ppn: 1, bytes: 2000, platform };
  const { timeline } = simulate({ ...chain, timeline: true });
  expect(timeline.messages).toMatchObject([
    { src: 0, dst: 1, level: 'network', sendPostedUs: 0, startUs: 1, sentUs: 3, arrivedUs: 13 },
    { src: 1, dst: 2, recvPostedUs: 0, sendPostedUs: 14, startUs: 15, sentUs: 17, arrivedUs: 27 },
  ]);
  expect(timeline.steps[2].at(-1)).toMatchObject({ kind: 'transfer', startUs: 0, endUs: 28 });
  expect(criticalPath(timeline).messages).toEqual(timeline.messages);
  expect(simulate(chain)).not.toHaveProperty('timeline');
});

describe("a user's algorithm", () => {
  const run = (steps, platform = undefined) => {
    const algorithms = [defineAlgorithm({ collective: 'bcast', id: 100, name: 'mine', steps })];
    const query = { collective: 'bcast', nodes: 4, ppn: 1, bytes: 400, platform };
    return simulate({ ...query, algorithm: 'mine', algorithms });
  };

  test('may depend on values from higher ranks', () => {
    const { bytes } = run(function* ({ group: { rank }, data }) {
      const count = Int32Array.of(10);
      if (rank < 3) yield recvValues(rank + 1, count);
      if (rank < 3) yield recv(rank + 1, data.slice(0, count[0]));
      count[0] *= 2;
      if (rank > 0) yield [sendValues(rank - 1, count), send(rank - 1, data.slice(0, count[0]))];
    });
    expect(bytes).toBe(3 * 4 + (20 + 40 + 80) * 4);
  });

  const sendFirst = function* ({ group: { rank }, data }) {
    yield send(rank ^ 1, data);
    yield recv(rank ^ 1, data);
  };

  test('that sends before it receives deadlocks only by rendezvous', () => {
    expect(run(sendFirst).messages).toBe(4);
    expect(() => run(sendFirst, { ...presets.ethernet, rendezvousBytes: 400 })).toThrow(
      /deadlocks/,
    );
  });

  test.each([
    [
      'rank 0 wait for a message that rank 1 never sends',
      ({ group, data }) => recv(group.rank ^ 1, data),
    ],
    ['sends rank 0 more than it receives', ({ group, data }) => send(group.rank ^ 1, data)],
    ['talk to 4, which is not a rank', ({ data }) => send(4, data)],
    ['values that are never sent', ({ group }) => recvValues(group.rank ^ 1, new Int32Array(1))],
    ['something that is not a step', () => undefined],
  ])('is refused with "%s"', (message, step) => {
    const steps = function* (context) {
      yield step(context);
    };
    expect(() => run(steps)).toThrow(message);
  });
});

test.each([
  [
    { algorithm: 'ring', nodes: 512, ppn: 16, bytes: 2 ** 20 },
    'about 134,201,344 messages, over the limit of 50,000,000',
  ],
  [
    { collective: 'allgatherv', algorithm: 'bruck', nodes: 1024, ppn: 32 },
    '1,073,741,824 block counts',
  ],
  [{ nodes: 2 ** 20, ppn: 2 }, 'exceed the limit of 1048576'],
  [{ algorithm: 'ring', bytes: 8 }, 'needs at least as many elements as ranks'],
  [{ algorithm: 'rign' }, 'did you mean ring?'],
  [{ algorithm: 1, degrees: { bcastTree: 3 } }, 'has no such degree'],
  [{ algorithm: 1, parameters: { window: 3 } }, 'has no parameter window'],
  [{ bytes: 10, elementSize: 8 }, 'no whole number of 8-byte elements'],
  [{ bytes: 2 ** 35 }, 'sizes up to 16g'],
  [{ root: 32 }, 'the ranks are 0 to 31'],
  [{ lateUs: { 32: 1 } }, 'late rank 32 does not exist'],
  [{ noise: -1 }, 'noise must be a number, 0 or more'],
  [{ platform: 'ethernte' }, 'did you mean ethernet?'],
  [
    { platform: { ...presets.ethernet, reduceGBps: 0 } },
    '(reduceGBps): expected gigabytes a second',
  ],
])('refuses %o', (changes, message) => {
  expect(() => simulate({ ...call, ...changes })).toThrow(message);
});

test('the event queue hands events over by time, and in the order added on a tie', () => {
  const property = fc.property(fc.array(fc.nat(20), { maxLength: 200 }), (times) => {
    const queue = new EventQueue();
    const handed = [];
    const kind = queue.kindFor((event) => handed.push(event));
    times.forEach((time, event) => queue.add(kind, event, time));
    while (queue.step());
    expect(handed).toEqual([...times.keys()].sort((a, b) => times[a] - times[b]));
  });
  fc.assert(property, { seed: 1 });
});
