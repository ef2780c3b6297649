import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { IN_PLACE } from '../../../src/index.js';
import { builtInRegistry } from '../../../src/ucg/registry.js';
import { resultsOf } from '../../support/ranks.js';
import { ROOT } from '../../support/ucg.js';

const truth = (value) => (value ? 1n : 0n);

/** On integers of any size; the result is cut to the type's width afterwards. */
const EXACT = {
  sum: (a, b) => a + b,
  prod: (a, b) => a * b,
  min: (a, b) => (a < b ? a : b),
  max: (a, b) => (a > b ? a : b),
  land: (a, b) => truth(a && b),
  lor: (a, b) => truth(a || b),
  lxor: (a, b) => truth(!a !== !b),
  band: (a, b) => a & b,
  bor: (a, b) => a | b,
  bxor: (a, b) => a ^ b,
};

const SIGNED = [Int8Array, Int16Array, Int32Array, BigInt64Array];
const UNSIGNED = [Uint8Array, Uint8ClampedArray, Uint16Array, Uint32Array, BigUint64Array];

async function allreduceEach(Type, rows, ops) {
  const [result] = await resultsOf(rows.length, async (world) => {
    const outcomes = {};
    for (const op of ops) {
      outcomes[op] = new Type(rows[0].length);
      await world.allreduce(Type.from(rows[world.rank]), outcomes[op], { op });
    }
    return outcomes;
  });
  return result;
}

test.each([...SIGNED, ...UNSIGNED].map((Type) => [Type.name, Type]))(
  'every operation on %s wraps as in C',
  async (_, Type) => {
    const bits = 8 * Type.BYTES_PER_ELEMENT;
    const wrap = (value) => (SIGNED.includes(Type) ? BigInt.asIntN : BigInt.asUintN)(bits, value);
    const element = bits === 64 ? BigInt : Number;
    const edges = fc.constantFrom(0n, 1n, -1n, 1n << BigInt(bits - 1));
    const values = fc.oneof(edges, fc.bigInt(0n, 1n << 64n)).map(wrap);
    const rows = [1, 2, 3].map((seed) => fc.sample(values, { seed, numRuns: 43 }));
    const outcomes = await allreduceEach(
      Type,
      rows.map((row) => row.map((value) => element(value))),
      Object.keys(EXACT),
    );
    for (const [op, exact] of Object.entries(EXACT)) {
      const expected = rows[0].map((_, i) =>
        element(wrap(rows.map((row) => row[i]).reduce(exact))),
      );
      expect([...outcomes[op]], op).toEqual(expected);
    }
  },
);

describe.each([Float32Array, Float64Array])('floats in %o', (Type) => {
  test('add, multiply and compare', async () => {
    const rows = [
      [1.5, -2, 0, NaN, Infinity],
      [0.25, 8, -0, 1, 1],
    ];
    expect(await allreduceEach(Type, rows, ['sum', 'prod', 'min', 'max'])).toEqual({
      sum: Type.of(1.75, 6, 0, NaN, Infinity),
      prod: Type.of(0.375, -16, -0, NaN, Infinity),
      min: Type.of(0.25, -2, -0, NaN, 1),
      max: Type.of(1.5, 8, 0, NaN, Infinity),
    });
  });

  test('minloc and maxloc break ties by the lower index', async () => {
    const rows = [
      [5, 0, 1, 7],
      [2, 1, 1, 3],
      [5, 2, 1, 9],
    ];
    expect(await allreduceEach(Type, rows, ['minloc', 'maxloc'])).toEqual({
      minloc: Type.of(2, 1, 1, 3),
      maxloc: Type.of(5, 0, 1, 3),
    });
  });
});

test.each(builtInRegistry.of('allreduce'))(
  'allreduce $id gives every rank the same float bits, in any order of arrival',
  async ({ id }) => {
    const all = [...Array(12).keys()];
    const placement = { node: all.map((rank) => rank % 3), socket: all.map((rank) => rank % 2) };
    const outcomes = [];
    for (const step of [1, 5, 7]) {
      const options = { placement, policy: () => id, strict: true };
      const results = await resultsOf(options, async (world) => {
        for (let turn = 0; turn < 10 * ((world.rank * step) % 12); turn++) await undefined;
        const data = Float32Array.from(
          { length: 24 },
          (_, i) => Math.tan(i + 37 * world.rank) * 10 ** (world.rank % 5),
        );
        await world.allreduce(IN_PLACE, data);
        return new Uint32Array(data.buffer).join();
      });
      outcomes.push(...results);
    }
    expect(new Set(outcomes).size).toBe(1);
  },
);

test('reductions work where new code may not be made', () => {
  const program = `import { runRanks } from 'ucg-emu/testing';
    const { results } = await runRanks({ ranks: 3 }, async (world) => {
      const sum = new Int32Array(5);
      await world.allreduce(Int32Array.of(1, 2, 3, 4, world.rank), sum);
      return sum.join();
    });
    console.log(results[0]);`;
  const flags = ['--disallow-code-generation-from-strings', '--input-type=module', '-e', program];
  expect(execFileSync(process.execPath, flags, { cwd: ROOT, encoding: 'utf8' })).toBe(
    '3,6,9,12,3\n',
  );
});
