import fc from 'fast-check';
import { expect, test } from 'vitest';
import { copy, defineAlgorithm, recv, reduce, send } from '../../../src/index.js';
import { runRanks } from '../../../src/testing/index.js';
import { failureOf } from '../../support/ranks.js';

function runSteps(ranks, steps, input, op = 'sum') {
  const algorithms = [defineAlgorithm({ collective: 'allreduce', id: 100, name: 'trial', steps })];
  return runRanks({ ranks, algorithms, policy: () => 100 }, async (world) => {
    const output = new Int32Array(input.length).fill(-1);
    await world.allreduce(input, output, { op });
    return output;
  });
}

test('a long input that is copied only on demand reads as if it had been copied first', async () => {
  const BLOCK = 1024;
  const input = Int32Array.from({ length: 8 * BLOCK }, (_, index) => index);
  const move = fc.record({
    adds: fc.boolean(),
    from: fc.nat(2),
    to: fc.nat(2),
    length: fc.nat(2),
    up: fc.boolean(),
  });
  const rangesOf = ({ from, to, length, up }) =>
    [up ? from : from + 4, up ? to + 4 : to].map((at) => [at * BLOCK, (at + length) * BLOCK]);
  const property = fc.asyncProperty(fc.array(move, { maxLength: 6 }), async (moves) => {
    const expected = input.slice();
    for (const each of moves) {
      const [[from, end], [to]] = rangesOf(each);
      for (let i = 0; i < end - from; i++)
        expected[to + i] = expected[from + i] + (each.adds ? expected[to + i] : 0);
    }
    function* steps({ data }) {
      for (const each of moves)
        yield (each.adds ? reduce : copy)(...rangesOf(each).map((range) => data.slice(...range)));
    }
    const [output] = (await runSteps(1, steps, input)).results;
    expect(output.findIndex((value, index) => value !== expected[index])).toBe(-1);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test.each([
  [/names rank 2, but the ranks are 0 to 1/, ({ data }) => send(2, data)],
  [/elements 2 to 5 of its output, which has 4/, ({ data }) => recv(0, data.slice(2, 5))],
  [/combines 1 elements with 4/, ({ data }) => reduce(data.slice(0, 1), data)],
  [/needs yield\*/, () => (function* () {})()],
])("a faulty algorithm's step fails with %s", async (cause, stepOf) => {
  function* steps(context) {
    yield stepOf(context);
  }
  const { message } = await failureOf(runSteps(2, steps, new Int32Array(4)));
  expect(message).toMatch(cause);
  expect(message).toContain('allreduce 100 (trial)');
});

test("an operation that throws on one rank ends everyone's call", async () => {
  const run = runRanks({ ranks: 4, transport: 'tcp' }, (world) => {
    const apply = () => {
      if (world.rank === 2) throw new RangeError('overflow');
    };
    return world.allreduce(new Int32Array(1), new Int32Array(1), { op: { apply } });
  });
  expect((await failureOf(run)).message).toMatch(/rank 2.*overflow/);
});
