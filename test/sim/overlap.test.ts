import { defineAlgorithm, phase, recv, recvValues, reduce, send, sendValues } from 'ucg-emu';
import { sideBySide, start, wait } from 'ucg-emu';
import { simulate } from 'ucg-emu/lab';
import { describe, expect, test } from 'vitest';
import { doubleBinaryTree } from '../../examples/algorithms/double-binary-tree.js';
import { windowedChain } from '../../examples/algorithms/windowed-chain.js';
import { criticalPath } from '../../src/sim/critical-path.js';
import { flatPlatform } from '../support/platforms.js';

describe('on the textbook platform', () => {
  const [α, β] = [10, 0.001];
  const timeOf = (algorithm, p, bytes, parameters, platform = 'textbook') => {
    const { collective, name } = algorithm;
    const query = { collective, algorithm: name, algorithms: [algorithm], platform };
    return simulate({ ...query, nodes: p, ppn: 1, bytes, parameters }).timeUs;
  };

  test.each([1, 2, 4])('a chain with a window of %i takes (p - 2 + k)(α + βn/k)', (window) => {
    for (const p of [2, 5, 16]) {
      for (const k of [1, 3, 24]) {
        const timeUs = timeOf(windowedChain, p, k * 8192, { segmentBytes: 8192, window });
        expect(timeUs).toBeCloseTo((p - 2 + k) * (α + 8192 * β), 6);
      }
    }
  });

  // Up and down again: each way takes two rounds for each segment, and up to two for each level.
  const treesUs = (p, k, platform) =>
    timeOf(doubleBinaryTree, p, 2 * k * 8192, { segmentBytes: 8192 }, platform);

  test.each([16, 31])('two trees on %i ranks take about 4(k + log p)(α + βn/2k)', (p) => {
    for (const k of [8, 64]) {
      const textbookUs = 4 * (k + Math.log2(p)) * (α + 8192 * β);
      expect(Math.abs(treesUs(p, k) / textbookUs - 1)).toBeLessThan(0.1);
    }
  });

  test('where they share links fairly, a longer message costs the two trees exactly 2β a byte', () => {
    const fair = flatPlatform({ latencyUs: 0, bandwidthGBps: 1 }, { version: 2, sharing: 'fair' });
    expect(treesUs(16, 40, fair) - treesUs(16, 8, fair)).toBeCloseTo(2 * (2 * 32 * 8192) * β, 6);
  });
});

describe('cases worked by hand', () => {
  // The data takes 1 us to leave, 10 us to fly, 1 us of overhead at each end and 20 us to reduce.
  const link = { latencyUs: 10, overheadUs: 1, bandwidthGBps: 1 };
  const run = (steps, changes = {}) => {
    const algorithms = [defineAlgorithm({ collective: 'allreduce', id: 100, name: 'mine', steps })];
    const platform = flatPlatform(link, { reduceGBps: 0.05, ...changes });
    const query = { collective: 'allreduce', nodes: 2, ppn: 1, bytes: 1000, timeline: true };
    return simulate({ ...query, algorithm: 'mine', algorithms, platform });
  };
  const exchange = ({ group, data, scratch }) => [
    send(1 - group.rank, data),
    recv(1 - group.rank, scratch(data.count)),
  ];

  test('work between start and wait hides the flight', () => {
    const { timeUs, steps } = run(function* (context) {
      const transfers = exchange(context);
      yield start(...transfers);
      yield reduce(context.data, context.data);
      yield wait(...transfers);
      yield wait(...transfers);
    });
    expect([timeUs, steps]).toEqual([1 + 20 + 1, 1]);
  });

  test('the end of the steps waits for what they started', () => {
    const { timeUs, timeline } = run(function* (context) {
      yield start(...exchange(context));
    });
    expect(timeUs).toBe(1 + 1 + 10 + 1);
    expect(timeline.messages[0]).toMatchObject({ sendStep: 0, sendWaitStep: 1, recvWaitStep: 1 });
  });

  test('a wait lasts until a send has left, though that was known before', () => {
    const { timeline } = run(function* ({ group: { rank }, data, scratch }) {
      const [long, none] = [scratch(100 * data.count), scratch(0)];
      if (rank === 1) return yield [recv(0, long), send(0, none)];
      const sending = send(1, long);
      yield start(sending);
      yield recv(1, none);
      yield wait(sending);
    });
    expect(timeline.steps[0].map(({ endUs }) => endUs)).toEqual([0, 1, 12, 101]);
  });

  test('strands wait at once, and take turns on the processor', () => {
    const { timeUs, timeline } = run(function* (context) {
      function* strand() {
        yield exchange(context);
        yield reduce(context.data, context.data);
      }
      yield sideBySide(strand(), strand());
    });
    // The first message is in at 12, taken by 13 and reduced by 33; the second by 34 and 54.
    expect(timeUs).toBe(54);
    const path = criticalPath(timeline).steps.map(({ strand, endUs }) => [strand, endUs]);
    expect(path.at(-1)).toEqual([2, 54]);
  });

  test('a strand does not wait for the long message of another', () => {
    const { timeline } = run(function* ({ group: { rank }, data, scratch }) {
      function* strand(count, works) {
        yield rank === 0 ? send(1, scratch(count)) : recv(0, scratch(count));
        if (works && rank === 1) yield reduce(data, data);
      }
      yield sideBySide(strand(250, true), strand(25_000, false));
    });
    expect(timeline.steps[1].find(({ kind }) => kind === 'reduce').startUs).toBe(13);
  });

  test('messages and values match within their strand, also when nested and repeated', () => {
    const { bytes } = run(function* ({ group: { rank }, scratch }) {
      function* tell(count) {
        const size = Int32Array.of(count);
        yield [sendValues(1 - rank, size), send(1 - rank, scratch(count))];
      }
      function* hear() {
        const hearing = recvValues(1 - rank, new Int32Array(1));
        yield start(hearing);
        yield wait(hearing);
        yield recv(1 - rank, scratch(hearing.values[0]));
        yield send(1 - rank, scratch(hearing.values[0]));
      }
      function* talk(count) {
        if (rank === 1) return yield* hear();
        yield* tell(count);
        yield recv(1, scratch(count));
      }
      function* both(count) {
        yield sideBySide(talk(count), talk(10 * count));
      }
      yield sideBySide(both(1), talk(100));
      yield sideBySide(both(1000));
    });
    expect(bytes).toBe(5 * 4 + 2 * 4 * 11_111);
  });

  function* only(step) {
    yield step;
  }
  const once = (context) => exchange(context)[0];

  test.each([
    ['that it never started', (context) => wait(once(context))],
    ['that is under way', (context) => start(...Array(2).fill(once(context)))],
    ['starts something that is no transfer', () => start(phase('x'))],
    ['not the steps of a generator', () => sideBySide(only)],
    ['more than two deep', () => sideBySide(only(sideBySide(only(sideBySide(only([]))))))],
    ['never sends', (context) => sideBySide(...exchange(context).toReversed().map(only))],
    ['more than it receives', (context) => sideBySide(...exchange(context).map(only))],
  ])('is refused with "%s"', (message, step) => {
    expect(() => run((context) => only(step(context)))).toThrow(message);
  });
});
