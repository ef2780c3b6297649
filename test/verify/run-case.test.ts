import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SymbolicBuffer } from '../../src/verify/buffer.js';
import { checkInFlight } from '../../src/verify/check-in-flight.js';
import { runCase } from '../../src/verify/run-case.js';
import { ranksIn } from '../../src/verify/value.js';
import { Region } from '../../src/ucg/region.js';
import { builtInRegistry } from '../../src/ucg/registry.js';
import { recv, send } from '../../src/ucg/steps.js';

const SEEDED = { seed: 5, numRuns: 300 };
const LENGTH = 12;
const range = fc.tuple(fc.nat(LENGTH), fc.nat(LENGTH)).map(([a, b]) => ({
  offset: Math.min(a, b),
  count: Math.abs(a - b),
}));

test('an observer sees whose contributions each element holds after every step', () => {
  const history = [];
  const note = (rank, [, output]) => {
    const holders = output.runs.flatMap(({ count, value }) =>
      Array(count).fill(ranksIn(value.ranks).join('+')),
    );
    if (rank === 0 && history.at(-1) !== holders.join(' ')) history.push(holders.join(' '));
  };
  const finding = runCase(
    builtInRegistry.get('allreduce', 'ring'),
    { placement: { node: [0, 0, 0] }, count: 3 },
    { started: note, ended: (rank, _, buffers) => note(rank, buffers) },
  );
  expect(finding).toBeUndefined();
  expect(history).toEqual([
    '0 0 0',
    '0 0 0+2',
    '0 0+1+2 0+2',
    '0+1+2 0+1+2 0+2',
    '0+1+2 0+1+2 0+1+2',
  ]);
});

test('a buffer of runs behaves like an array of elements', () => {
  const expand = (runs) =>
    runs.flatMap(({ count, value, element }) =>
      Array.from({ length: count }, (_, index) =>
        value === 'unset' ? value : `${value}:${element + index}`,
      ),
    );
  const property = fc.property(fc.array(range), range, (writes, { offset, count }) => {
    const buffer = new SymbolicBuffer(LENGTH);
    const array = Array(LENGTH).fill('unset');
    writes.forEach((write, value) => {
      buffer.put({ ...write, value, element: 0 });
      for (let index = 0; index < write.count; index++)
        array[write.offset + index] = `${value}:${index}`;
    });
    expect(expand(buffer.read(offset, count))).toEqual(array.slice(offset, offset + count));
  });
  fc.assert(property, SEEDED);
});

test('a batch is refused just when a receive shares an element with another transfer', () => {
  const memories = [2, 3].map((index) => ({ kind: 'scratch', index, count: LENGTH }));
  const transfer = fc
    .tuple(fc.constantFrom(send, send, send, recv), fc.constantFrom(...memories), range)
    .map(([post, memory, { offset, count }]) => post(0, new Region(memory, offset, count)));
  const property = fc.property(fc.array(transfer, { maxLength: 8 }), (batch) => {
    const users = new Map();
    for (const { kind, region } of batch) {
      for (let index = 0; index < region.count; index++) {
        const element = `${region.memory.index}:${region.offset + index}`;
        users.set(element, [...(users.get(element) ?? []), kind]);
      }
    }
    const check = () => checkInFlight(batch, { rank: 0, step: 0 });
    if ([...users.values()].some((kinds) => kinds.length > 1 && kinds.includes('recv'))) {
      expect(check).toThrow('in flight');
    } else {
      check();
    }
  });
  fc.assert(property, { ...SEEDED, numRuns: 2000 });
});

test.each(builtInRegistry.all)(
  '$collective $id fails without any one of its steps',
  (algorithm) => {
    const given = { placement: { node: [0, 0, 0, 1, 1, 1], socket: Array(6).fill(0) }, count: 12 };
    const matters = (step) => {
      if (Array.isArray(step)) return step.length > 0;
      return step.kind !== 'phase' && step.into?.count !== 0;
    };
    const places = [];
    const began = (rank, index, step) => matters(step) && places.push([rank, index]);
    expect(runCase(algorithm, given, { began })).toBeUndefined();
    expect(places.length).toBeGreaterThan(0);
    for (const [rank, dropped] of places) {
      function* steps(context) {
        let index = 0;
        for (const step of algorithm.steps(context)) {
          if (index++ !== dropped || context.group.rank !== rank) yield step;
        }
      }
      expect(
        runCase({ ...algorithm, steps }, given),
        `rank ${rank}, step ${dropped}`,
      ).toBeDefined();
    }
  },
);
