import { describe, expect, test } from 'vitest';
import {
  copy,
  defineAlgorithm,
  fanOut,
  knomialTree,
  recursiveDoubling,
  recv,
  reduce,
  send,
  sendValues,
} from 'ucg-emu';
import { VerificationError, verifyAlgorithm } from 'ucg-emu/testing';
import { BROKEN } from '../support/broken-algorithms/index.js';

function failureOf(algorithm, options) {
  try {
    verifyAlgorithm(algorithm, options);
  } catch (error) {
    expect(error).toBeInstanceOf(VerificationError);
    return error;
  }
  throw new Error(`${algorithm.name} passed`);
}

const define = (collective, steps, more) =>
  defineAlgorithm({ collective, id: 100, name: 'mine', steps, ...more });
const brokenOne = (name) => BROKEN.find((each) => each.name === name).algorithm;
const doubling = ({ group, data, scratch }) => recursiveDoubling(group, data, scratch);

// A full test has those that take a million steps to catch.
const QUICK = BROKEN.filter(({ kind }) => kind !== 'endless');

test.each(QUICK)('$name is caught as $kind', ({ algorithm, kind, message }) => {
  const error = failureOf(algorithm);
  expect(error.message).toContain(message);
  expect(error.kind).toBe(kind);
});

describe('a failure', () => {
  test('names the step that goes wrong, and a command that replays it', () => {
    const error = failureOf(brokenOne('counted-twice'));
    expect(error).toMatchObject({ rank: 0, step: 3 });
    expect(error.message.split('\n').slice(2)).toEqual([
      'Steps of rank 0:',
      '    0  [send(1, output[0:1]), recv(2, scratch1[0:1])]',
      '    1  reduce(scratch1[0:1], output[0:1], output[0:1])',
      '    2  [send(2, output[0:1]), recv(1, scratch1[0:1])]',
      '>   3  reduce(scratch1[0:1], output[0:1], output[0:1])',
      'Replay: npx ucg verify test/support/broken-algorithms/results.ts --collective allreduce --algorithm counted-twice --replay --ranks 3',
    ]);
  });

  test('quotes the module for the shell', () => {
    const { message } = failureOf(brokenOne('no-release'), { module: "my files/it's.ts" });
    expect(message).toContain(String.raw`ucg verify 'my files/it'\''s.ts' --collective`);
  });

  test('keeps what the algorithm threw', () => {
    const cause = new RangeError('no room');
    const thrower = define('barrier', () => {
      throw cause;
    });
    expect(failureOf(thrower)).toMatchObject({ kind: 'exception', cause });
  });

  test('that is an exception gives its line', () => {
    const thrower = define('barrier', function* ({ group }) {
      yield group.missing.step;
    });
    const frames = failureOf(thrower).message.match(/^ +at .*/gm);
    expect(frames).toEqual([expect.stringMatching(/verify-algorithm\.test\.ts:\d+/)]);
  });

  test('found in a sample is simplified', () => {
    const late = define('bcast', function* ({ group, data, root }) {
      if (group.size < 21 || root === 0) yield* fanOut(knomialTree(group, 2, root), data);
    });
    expect(failureOf(late, { ranks: [19, 64] }).message).toContain(
      '\n21 ranks, count 1, root 1: element 0 on rank 0',
    );
  });

  test('that needs another degree gives it', () => {
    const steps = ({ group, data, root, tuning }) =>
      fanOut(knomialTree(group, group.rank === root ? 4 : tuning.bcastTree, root), data);
    const { message } = failureOf(define('bcast', steps, { degrees: ['bcastTree'] }));
    expect(message).toContain('4 ranks, count 1, root 0, degree 2:');
    expect(message).toMatch(/--ranks 4 --degree 2$/);
  });
});

test.each([
  [() => undefined, 'yields undefined; that is no step'],
  [({ data }) => [copy(data, data)], 'a list that holds a copy; only sends and receives'],
  [({ data }) => [[send(0, data)]], 'a list that holds a list'],
  [({ data }) => send(data, 0), 'gives send a region as its peer'],
  [({ data }) => send(0.5, data), 'gives send 0.5 as its peer'],
  [({ data }) => recv(-1, data), 'gives recv -1 as its peer'],
  [() => send(0, () => 0), 'gives send a function in place of a region'],
  [() => sendValues(0, [1]), 'gives sendValues a list; it takes an Int32Array'],
  [({ data }) => copy(data.slice(1), data), 'regions differ in length'],
  [({ data }) => reduce(data.slice(0, 2), data.slice(1, 3)), 'partly overlaps an operand'],
  [({ data }) => send(0, data.slice(0, 1.5)), 'output[0:1.5], which is no part of a buffer'],
  [({ data }) => reduce(data, data), 'reduces, but bcast has no operation'],
])('a bad step is explained (%#)', (step, message) => {
  const algorithm = define('bcast', function* (context) {
    yield step(context);
  });
  expect(failureOf(algorithm, { count: 3 }).message).toContain(message);
});

test.each([async function* () {}, () => [], () => undefined])(
  'steps must generate (%#)',
  (steps) => {
    expect(failureOf(define('barrier', steps)).message).toContain('steps must be a generator');
  },
);

test('a region kept from another rank is refused', () => {
  let kept;
  const algorithm = define('allreduce', function* ({ data, scratch }) {
    yield copy(data, (kept ??= scratch(data.count)));
  });
  expect(failureOf(algorithm).message).toContain('a region of another rank or call');
});

describe('the cases', () => {
  test('must include one that the requirements allow', () => {
    const requires = [{ needs: '100 ranks', holds: ({ ranks }) => ranks === 100 }];
    const algorithm = define('allreduce', doubling, { requires });
    expect(() => verifyAlgorithm(algorithm, { ranks: [1, 4] })).toThrow(
      'was never run: it needs 100 ranks',
    );
    expect(() => verifyAlgorithm(algorithm, { ranks: 100, count: 1 })).not.toThrow();
  });

  test('cannot be chosen by a requirement that throws', () => {
    const requires = [{ needs: 'two ranks', holds: ({ group }) => group.size === 2 }];
    expect(() => verifyAlgorithm(define('allreduce', doubling, { requires }))).toThrow(
      /a requirement of allreduce 100 \(mine\) throws: .*; it gets ranks, nodes/,
    );
  });

  test('reach an algorithm for long messages only', () => {
    const requires = [{ needs: '64 KiB', holds: ({ bytes }) => bytes >= 65536 }];
    const { message } = failureOf(define('allreduce', function* () {}, { requires }));
    expect(message).toContain('2 ranks, count 16384:');
  });

  test('cover every number of ranks on every kind of layout', () => {
    const seen = new Set();
    const watcher = define('barrier', (context) => {
      const { ranks, evenNodes, socketsKnown } = context.layout;
      const { node } = context.hierarchy();
      const interleaved = node.member(node.size - 1) - node.member(0) >= node.size;
      const kind = interleaved ? 'interleaved' : evenNodes ? 'even' : 'uneven';
      if (context.group.rank === 0) seen.add(`${ranks} ${socketsKnown ? kind : 'unbound'}`);
      return doubling(context);
    });
    verifyAlgorithm(watcher, { ranks: [1, 24] });
    // One or two ranks can be neither uneven nor interleaved.
    expect(seen.size).toBe(24 * 4 - 4);
  });

  test.each([
    [{ rank: 3 }, 'no option "rank"; did you mean ranks?'],
    [{ ranks: 0 }, 'ranks must be an integer, 1 or more'],
    [{ ranks: [8, 4] }, 'ranks must be an integer, 8 or more, not 4'],
    [{ ranks: 5000 }, 'ranks may be 1024 at most'],
    [{ ranks: 2, root: 2 }, 'root 2 needs more ranks than 2'],
    [{ ranks: 3, counts: [1, 2] }, 'counts has 2 entries'],
    [{ layout: 'odd' }, 'layout must be one of even, uneven, interleaved, unbound'],
    [{ ranks: 3, nodes: 4 }, 'no layout has those ranks and nodes'],
  ])('cannot be narrowed by %j', (options, message) => {
    expect(() => verifyAlgorithm(define('allreduce', doubling), options)).toThrow(message);
  });
});
