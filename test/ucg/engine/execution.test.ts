import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  copy,
  defineAlgorithm,
  recv,
  reduce,
  send,
  sideBySide,
  start,
  wait,
} from '../../../src/index.js';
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

describe('overlapping steps', () => {
  const input = Int32Array.of(1, 2, 3, 4);

  test('a started send and its receive may lie in different steps, though nothing is buffered', async () => {
    function* steps({ group, data, scratch }) {
      const [peer, incoming] = [1 - group.rank, scratch(data.count)];
      const sending = send(peer, data);
      yield start(sending);
      yield recv(peer, incoming);
      yield wait(sending, sending);
      yield reduce(incoming, data);
    }
    const long = new Int32Array(2 ** 18).fill(3);
    const { results } = await runSteps(2, steps, long);
    expect(results.map((sums) => sums.every((sum) => sum === 6))).toEqual([true, true]);
  });

  test('the end of the steps waits for what was started', async () => {
    function* steps({ group, data }) {
      yield start(group.rank === 0 ? send(1, data.slice(0, 2)) : recv(0, data.slice(2)));
    }
    expect((await runSteps(2, steps, input)).results[1]).toEqual(Int32Array.of(1, 2, 1, 2));
  });

  test('strands keep their messages apart, and one that waits holds up no other', async () => {
    function* steps({ group, data, scratch }) {
      const one = (index) => data.slice(index, index + 1);
      function* only(...each) {
        yield* each;
      }
      // Rank 0's first strand sends last, since it needs an answer to its second one's message.
      const [asked, answered] = [scratch(0), scratch(0)];
      if (group.rank === 0) {
        const nested = sideBySide(only(), only(send(1, one(1))));
        yield sideBySide(only(recv(1, asked), send(1, one(0))), only(nested));
      } else {
        const nested = sideBySide(only(), only(recv(0, one(2))));
        yield sideBySide(only([recv(0, one(3)), send(0, answered)]), only(nested));
      }
    }
    expect((await runSteps(2, steps, input)).results[1]).toEqual(Int32Array.of(1, 2, 2, 1));
  });

  const nothing = function* () {};
  const nest = function* (depth) {
    if (depth > 0) yield sideBySide(nest(depth - 1));
  };
  test.each([
    [/waits for what it has not started/, (transfer) => wait(transfer)],
    [/starts a transfer again/, (transfer) => start(transfer, transfer)],
    [/takes generators/, (transfer) => sideBySide(transfer)],
    [/more than 31 schedules/, () => sideBySide(...Array.from({ length: 32 }, nothing))],
    [/more than two deep/, () => sideBySide(nest(2))],
  ])('a misuse fails with %s', async (cause, stepOf) => {
    function* steps({ data }) {
      yield stepOf(send(0, data));
    }
    expect((await failureOf(runSteps(2, steps, input))).message).toMatch(cause);
  });
});

test('a kept plan serves other buffers, types and operations of its shape', async () => {
  const { results } = await runRanks({ ranks: 3 }, async (world) => {
    const outcomes = [];
    for (const [Type, op] of [
      [Int32Array, 'sum'],
      [Int32Array, 'max'],
      [Float32Array, 'sum'],
      [Uint32Array, 'prod'],
    ]) {
      const whole = new Type(outcomes.length + 4).fill(world.rank + 2);
      await world.allreduce(whole.subarray(-2), whole.subarray(-4, -2), { op });
      outcomes.push(whole.at(-3));
    }
    return outcomes;
  });
  expect(results).toEqual(Array(3).fill([9, 4, 9, 24]));
});

test('a policy function is asked about every call', async () => {
  const asked = [0];
  const policy = () => void asked[0]++;
  await runRanks({ ranks: 1, policy }, async (world) => {
    for (let call = 0; call < 5; call++) await world.barrier();
  });
  expect(asked).toEqual([5]);
});

test("a user's algorithm that was passed over is asked again at the next call", async () => {
  let isEnabled = false;
  const algorithms = [
    defineAlgorithm({
      collective: 'barrier',
      id: 100,
      name: 'switched',
      requires: [{ needs: 'the switch on', holds: () => isEnabled }],
      *steps() {},
    }),
  ];
  const env = { UCG_PLANC_UCX_BARRIER_ATTR: 'I:100' };
  const { results } = await runRanks({ ranks: 1, algorithms, env }, async (world) => {
    const ran = [];
    for (isEnabled of [false, true, false, true]) {
      await world.barrier();
      ran.push(world.lastAlgorithm.name === 'switched');
    }
    return ran;
  });
  expect(results).toEqual([[false, true, false, true]]);
});
