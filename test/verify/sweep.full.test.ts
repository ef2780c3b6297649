import { describe, expect, test, vi } from 'vitest';
import {
  commutativeOperation,
  copy,
  defineAlgorithm,
  evenBlocks,
  fanOut,
  knomialTree,
  otherRanks,
  recursiveDoubling,
  recv,
  reduce,
  ringAllgather,
  send,
  sideBySide,
  start,
} from 'ucg-emu';
import { verifyAlgorithm } from 'ucg-emu/testing';
import { describeCoverage } from '../../src/verify/coverage.js';
import { numbersIn } from '../../src/verify/sight.js';
import { STATEFUL } from '../support/broken-algorithms/hidden.js';

const define = (collective, steps, more) =>
  defineAlgorithm({ collective, id: 100, name: 'mine', steps, ...more });
const tree = ({ group, data, root }) => fanOut(knomialTree(group, 2, root), data);
const ofKind = (kind) => expect.objectContaining({ name: 'VerificationError', kind });

function coverageOf(algorithm, options) {
  const onCoverage = vi.fn();
  expect(verifyAlgorithm(algorithm, { ...options, onCoverage })).toBeUndefined();
  return onCoverage.mock.calls[0][0];
}

describe('right algorithms pass', () => {
  test('that send unset padding', () => {
    const padded = define('allgatherv', function* ({ group, block, scratch }) {
      const all = [group.rank, ...otherRanks(group)];
      const longest = Math.max(...all.map((rank) => block(rank).count));
      const slot = evenBlocks(scratch(longest * group.size), group.size);
      const used = (rank) => slot(rank).slice(0, block(rank).count);
      yield copy(block(group.rank), used(group.rank));
      yield* ringAllgather(group, slot);
      for (const rank of all) yield copy(used(rank), block(rank));
    });
    verifyAlgorithm(padded, { counts: [3, 0, 1] });
  });

  test('that bracket differently on each rank, if they say so', () => {
    function* steps({ group, data, scratch }) {
      const arrivals = otherRanks(group).map((peer) => recv(peer, scratch(data.count)));
      yield [...otherRanks(group).map((peer) => send(peer, data)), ...arrivals];
      for (const { region } of arrivals) yield reduce(region, data);
    }
    const more = { requires: [commutativeOperation], reproducible: false };
    verifyAlgorithm(define('allreduce', steps, more), { ranks: 3, count: 2 });
  });

  test('whose schedules read the same data, and that leave their sends to the end', () => {
    const algorithm = define('bcast', function* ({ group, data, root, scratch }) {
      function* toAll(into) {
        if (group.rank !== root) yield recv(root, into);
        else yield start(...otherRanks(group).map((peer) => send(peer, data)));
      }
      yield sideBySide(toAll(data), toAll(scratch(data.count)));
      yield sideBySide(toAll(scratch(data.count)), toAll(data));
    });
    verifyAlgorithm(algorithm, { ranks: 4, count: 2 });
  });

  test('that keep a cache, and make a slice too long that they never use', () => {
    const trees = new Map();
    const algorithm = define('bcast', ({ group, data, root }) => {
      const key = `${group.rank} ${group.size} ${root}`;
      if (!trees.has(key)) trees.set(key, knomialTree(group, 2, root));
      return fanOut(trees.get(key), data.slice(0, data.count + 9).slice(0, data.count));
    });
    verifyAlgorithm(algorithm, { ranks: [1, 4], count: 2 });
  });
});

test.each(Object.entries(STATEFUL))('%s is found', (_, makeSteps) => {
  expect(() => verifyAlgorithm(define('bcast', makeSteps()))).toThrow(ofKind('hidden-state'));
});

test('a segment size is read off the messages, and its multiples are tried', () => {
  const length = Number('3217');
  const algorithm = define('bcast', function* (context) {
    const { data } = context;
    for (let at = 0; at < data.count; at += length) {
      const end = at + length < data.count ? at + length : at + (data.count % length);
      yield* tree({ ...context, data: data.slice(at, end) });
    }
  });
  expect(() => verifyAlgorithm(algorithm)).toThrow(
    /\n2 ranks, count 3217, root 0: element 0 on rank 1/,
  );
});

test('the numbers in code are worked out', () => {
  const code = 'n > 3 * 2 ** 20 || x1 === 1 << 12 || 1e5 < n || 0x20 + 10_000 * 4 + 1.25 + 2';
  expect(numbersIn(code)).toEqual([3_145_728, 4096, 100_000, 32, 40_000]);
});

test('rank order is asked only of the steps for an operation that does not commute', () => {
  const swapping = (when) =>
    define('allreduce', function* ({ group, data, scratch, commutative }) {
      for (const step of recursiveDoubling(group, data, scratch)) {
        const swaps = step.kind === 'reduce' && commutative === when;
        yield swaps ? reduce(step.right, step.left, step.into) : step;
      }
    });
  const options = { ranks: 2, count: 1 };
  verifyAlgorithm(swapping(true), options);
  expect(() => verifyAlgorithm(swapping(false), options)).toThrow(ofKind('wrong-order'));
});

test("exscan leaves the first rank's buffer alone", () => {
  const algorithm = define('exscan', function* ({ data, result }) {
    yield copy(data, result);
  });
  expect(() => verifyAlgorithm(algorithm, { ranks: 1 })).toThrow(ofKind('forbidden-write'));
});

test('a parameter takes its listed values, or the one that is given', () => {
  const parameters = { radix: { default: 2, values: [3, 4] } };
  const steps = ({ group, data, root, parameters: { radix } }) =>
    fanOut(knomialTree(group, group.rank === root || radix < 7 ? radix : 2, root), data);
  const algorithm = define('bcast', steps, { parameters });
  const options = { ranks: 4, count: 1 };
  expect(coverageOf(algorithm, options).values.radix).toEqual([2, 3, 4]);
  const given = (values) => () => verifyAlgorithm(algorithm, { ...options, parameters: values });
  expect(given({ radix: 7 })).toThrow(/radix 7: .*--param radix=7$/s);
  expect(given({ radics: 7 })).toThrow('mine has no parameter radics; did you mean radix?');
});

test('a pass says what it covered, and what a requirement kept it from', () => {
  const holds = ({ count, ranks }) => count % 6 === 0 && ranks !== 3;
  const algorithm = define('bcast', tree, { requires: [{ needs: 'luck', holds }] });
  const [covered, rest] = describeCoverage(coverageOf(algorithm, { ranks: [3, 4] }));
  expect(covered).toMatch(/^covered: 4 ranks; up to 64 MiB on 4 ranks; elementSize 1, 2, 4, 8$/);
  expect(rest).toBe('not covered: 3 ranks; fewer elements than ranks; odd counts (it needs luck)');
});

test('exhaustive tries every combination, also of long messages', () => {
  const seen = new Set();
  const watcher = define('bcast', (context) => {
    const { data, root, elementSize } = context;
    if ([0, 8, 20_011, 65_536].includes(data.count))
      seen.add(`${data.count} ${root} ${elementSize}`);
    return tree(context);
  });
  verifyAlgorithm(watcher, { ranks: 7, exhaustive: true });
  expect(seen.size).toBe(4 * 7 * 4);
});

test.each([
  [{ require: [] }, 'the key require has no effect; did you mean requires?'],
  [{ requirements: [] }, 'did you mean requires?'],
  [{ params: {} }, 'did you mean parameters?'],
  [{ reproducable: false }, 'did you mean reproducible?'],
  [{ degrees: ['bcastTre'] }, 'there is no degree bcastTre; did you mean bcastTree?'],
  [{ parameters: { radix: { default: 2, value: [3] } } }, 'did you mean values?'],
])('%j is a warning when defined, and fails the verifier', (more, message) => {
  const warn = vi.spyOn(console, 'error').mockImplementation(() => undefined);
  const algorithm = define('bcast', tree, more);
  defineAlgorithm(algorithm);
  expect(warn.mock.calls.map(String)).toEqual([expect.stringContaining(message)]);
  warn.mockRestore();
  expect(() => verifyAlgorithm(algorithm)).toThrow(message);
});

test("a key of the author's own is no misspelling", () => {
  verifyAlgorithm(define('bcast', tree, { note: '', cost: '', idea: '' }), { ranks: 2, count: 1 });
});
