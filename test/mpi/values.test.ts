import fc from 'fast-check';
import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { decode, encode } from '../../src/mpi/values/codec.js';
import { runRanks } from '../../src/testing/index.js';
import { failureOf, pause, resultsOf } from '../support/ranks.js';

const copyOf = (value) => decode(encode(value));

describe('the encoding', () => {
  const cycle = { list: [] };
  cycle.list.push(cycle);

  test.each([
    [undefined],
    [null],
    [NaN],
    [-0],
    [[-0, -Infinity, ['ref', 0]]],
    [Array.from({ length: 40 }, (_, index) => -index / 3)],
    [[...new Array(40).fill(1), undefined]],
    ['\ufeff\0\ud800'],
    ['\ufeff\0é'.repeat(999)],
    ['\ud800'.repeat(1999)],
    [new DataView(Uint8Array.of(1, 0, 2).buffer, 1)],
    [[Uint8Array.of(0).buffer, Float64Array.of(2)]],
    [2 ** 53],
    [0.1],
    [1n],
    [-(2n ** 100n)],
    [''],
    ['é😀'.repeat(30)],
    [{ a: undefined, constructor: 1, toJSON: 2 }],
    [new Map([[{ key: 1 }, new Set([1n])]])],
    [new Date(-5)],
    [/a/g],
    [cycle],
    [Float64Array.of(1, 2, 3).subarray(1)],
    [BigInt64Array.of(-1n)],
    [Uint8Array.of(7)],
  ])('keeps %o', (value) => {
    expect(copyOf(value)).toStrictEqual(value);
  });

  test('turns a Buffer into a Uint8Array', () => {
    expect(copyOf(Buffer.of(7))).toStrictEqual(Uint8Array.of(7));
  });

  test('keeps which parts are one object', () => {
    const parts = [{}, [], new Map(), new Date(1), /a/, new Error('e'), Int8Array.of(1)];
    const [first, second] = copyOf([parts, [...parts]]);
    expect(first.filter((part, index) => part !== second[index])).toEqual([]);
  });

  test("keeps an error's class and fields, less those that cannot be sent", () => {
    const shared = Int8Array.of(1);
    const error = new RangeError('far', { cause: new DOMException('late', 'TimeoutError') });
    Object.assign(error, { socket: { shared, close() {} }, code: 'E_FAR', details: { errno: -2 } });
    const [copy, ...rest] = copyOf([error, shared, shared]);
    expect(copy).toBeInstanceOf(RangeError);
    expect({ ...copy }).toEqual({ code: 'E_FAR', details: { errno: -2 } });
    expect(copy.message).toBe('far');
    expect(copy.cause).toMatchObject({ name: 'TimeoutError', message: 'late', code: 23 });
    expect(rest).toEqual([shared, shared]);
  });

  test.each([
    'Float64Array.of(1, 2)',
    'Uint8Array.of(1).buffer',
    'new Map([[1, new Set([[2]])]])',
    '({ day: new Date(5), pattern: /a/g })',
    'new TypeError("no")',
  ])('keeps %s from another realm', (source) => {
    expect(copyOf(runInNewContext(source))).toStrictEqual((0, eval)(source));
  });

  test('keeps any mixture of what it supports', () => {
    const values = [
      fc.double(),
      fc.string({ unit: 'grapheme' }),
      fc.boolean(),
      fc.bigInt(),
      fc.date({ noInvalidDate: true }),
      fc.int16Array(),
    ];
    const key = fc.string().filter((name) => name !== '__proto__');
    const mixture = fc.anything({ key, values, withMap: true, withSet: true, maxDepth: 3 });
    fc.assert(
      fc.property(mixture, (value) => void expect(copyOf(value)).toEqual(value)),
      { seed: 1, numRuns: 100 },
    );
  });

  test.each([
    [{ jobs: [1, { done() {} }] }, 'value.jobs[1].done is a function'],
    [new Set([Symbol()]), 'value[0] is a symbol'],
    [Promise.resolve(1), 'value is a promise (is an await missing?)'],
    [{ cache: new WeakMap() }, 'value.cache is a WeakMap object'],
    [JSON.parse('{"__proto__":1}'), 'value has the key __proto__'],
  ])('refuses %o', (value, message) => {
    expect(() => encode(value)).toThrow(`the value cannot be sent: ${message}`);
  });

  test('refuses a chain that is too deep for it, and takes any depth that a peer could send', () => {
    const depth = 30_000;
    let chain = null;
    for (let link = 0; link < depth; link++) chain = { next: chain };
    expect(() => encode(chain)).toThrow('it is nested too deeply');

    const text = `${'{"next":'.repeat(depth)}null${'}'.repeat(depth)}`;
    let links = 0;
    for (let link = decode(new TextEncoder().encode(text)); link; link = link.next) links++;
    expect(links).toBe(depth);
  });
});

describe.each(['inf', '0'])('with UCX_RNDV_THRESH=%s', (threshold) => {
  const job = (ranks) => ({ ranks, env: { UCX_RNDV_THRESH: threshold } });

  test('values and buffers arrive in the order sent, as they were when sent', async () => {
    const [, received] = await resultsOf(job(2), (world) => {
      if (world.rank === 1)
        return Promise.all([world.recvValue(), world.recv(new Int8Array(1)), world.recvValue()]);
      const list = [1];
      const sends = [world.sendValue(list, { dest: 1 }), world.send(Int8Array.of(1), { dest: 1 })];
      list.push('x'.repeat(100_000));
      return Promise.all([...sends, world.sendValue(list, { dest: 1 })]);
    });
    expect(received).toEqual([[1], { source: 0, tag: 0, count: 1 }, [1, 'x'.repeat(100_000)]]);
  });

  test.each([1, 2, 5])(
    'every collective works on %i ranks, all in flight at once',
    async (size) => {
      const root = size - 1;
      const names = ['a', 'bb', 'ccc', 'dddd', 'eeeee'].slice(0, size);
      const join = (left, right) => `${left}-${right}`;
      const results = await resultsOf(job(size), async (world) => {
        const { rank } = world;
        const count = Int32Array.of(1);
        const calls = [];
        for (const call of [
          () => world.bcastValue({ from: rank }, { root }),
          () => world.allreduce(count, count).then(() => count[0]),
          () => world.gatherValue(names[rank], { root }),
          () => world.allgatherValue(rank % 2 ? undefined : BigInt(rank)),
          () => world.scatterValue(rank === root ? names : null, { root }),
          () => world.reduceValue(rank + 0.5, { root }),
          () => world.reduceValue(names[rank], { op: join, root }),
          () => world.allreduceValue(names[rank], { op: join }),
        ]) {
          calls.push(call());
          if (rank % 2) await pause(1);
        }
        return Promise.all(calls);
      });
      const atRoot = (rank, value) => (rank === root ? value : undefined);
      expect(results).toEqual(
        names.map((name, rank) => [
          { from: root },
          size,
          atRoot(rank, names),
          [0n, undefined, 2n, undefined, 4n].slice(0, size),
          name,
          atRoot(rank, (size * size) / 2),
          atRoot(rank, names.join('-')),
          names.join('-'),
        ]),
      );
    },
  );
});

test.each([
  ['sum', [1, 2.5, 3], 6.5],
  ['sum', [true, false, true], 2],
  ['sum', [1, NaN, 3], NaN],
  ['prod', [2, -3, 4], -24],
  ['min', [2, -3, 4], -3],
  ['max', [2, Infinity, 4], Infinity],
  ['land', [true, -1, 2], true],
  ['land', [true, false, true], false],
  ['lor', [false, -1, 0], true],
  ['lor', [false, 0, false], false],
])('the %s of %o is one allreduce', async (op, values, expected) => {
  const { results, trace } = await runRanks({ ranks: 3 }, (world) =>
    world.allreduceValue(values[world.rank], { op }),
  );
  expect(results).toEqual([expected, expected, expected]);
  expect(trace.collectives.map(({ collective }) => collective)).toEqual(
    new Array(3).fill('allreduce'),
  );
});

const bad = () => 1;
const badOn = ({ rank }) => (rank === 1 ? bad : rank);

test.each([
  ['bcastValue', () => [bad, { root: 1 }], [0, 1, 2], 'at rank 1, the value cannot be sent'],
  ['gatherValue', (world) => [badOn(world)], [0, 1], 'at rank 1, the value cannot be sent'],
  ['allgatherValue', (world) => [badOn(world)], [0, 1, 2], 'value is a function'],
  ['scatterValue', () => [[0, bad, 2]], [0, 1, 2], 'at rank 0, the value cannot be sent'],
  ['scatterValue', () => [[0, 1]], [0, 1, 2], 'one value for each of the 3 ranks'],
  ['reduceValue', (world) => [badOn(world)], [0, 1], 'value is no number, which sum needs'],
  ['allreduceValue', (world) => [badOn(world), { op: 'land' }], [0, 1, 2], 'can be a function'],
  ['allreduceValue', () => [1, { op: 'mx' }], [0, 1, 2], 'did you mean max?'],
])(
  'a bad value in %s fails on the ranks that it concerns, and none hangs',
  async (name, argsOf, failing, message) => {
    const errors = await resultsOf(3, async (world) => {
      const error = await world[name](...argsOf(world)).then(
        () => undefined,
        (thrown) => thrown,
      );
      await world.barrier();
      return error;
    });
    expect([0, 1, 2].filter((rank) => errors[rank])).toEqual(failing);
    for (const rank of failing) {
      expect(errors[rank].message).toMatch(new RegExp(`^${name} on rank ${rank}: `));
      expect(errors[rank].message).toContain(message);
    }
  },
);

test.each(['bcastValue', 'gatherValue', 'allgatherValue', 'scatterValue'])(
  'a value that is too long fails on every rank of %s',
  async (name) => {
    // Many views of one buffer, so that the test needs little memory.
    const { buffer } = new Uint8Array(2 ** 20);
    const long = Array.from({ length: 2048 }, () => new Uint8Array(buffer));
    const errors = await resultsOf(3, async (world) => {
      const error = await failureOf(world[name](world.rank === 0 ? [1, long, 3] : 1));
      await world.barrier();
      return error.message;
    });
    expect(errors).toEqual(new Array(3).fill(expect.stringContaining('over the limit of 2 GiB')));
  },
);

test('a receive of the wrong kind names the right one', async () => {
  const [errors] = await resultsOf(1, async (world) => {
    await world.sendValue(1, { dest: 0 });
    await world.send(new Uint8Array(0), { dest: 0 });
    return [await failureOf(world.recv(new Uint8Array(9))), await failureOf(world.recvValue())];
  });
  expect(errors.map(({ message }) => message)).toEqual([
    'recv on rank 0: rank 0 sent a plain value with tag 0; use recvValue',
    'recvValue on rank 0: rank 0 sent Uint8Array(0) with tag 0; use recv, with a buffer',
  ]);
});

test('finalize waits for calls that are still held back', async () => {
  const count = [Int32Array.of(1), Int32Array.of(2)];
  const results = await resultsOf(2, (world) => ({
    calls: Promise.all([
      world.bcastValue('a'),
      world.bcastValue('b'),
      world.allreduce(count[world.rank], count[world.rank]),
    ]),
  }));
  expect(await results[1].calls).toEqual(['a', 'b', undefined]);
  expect(count[1][0]).toBe(3);
});
