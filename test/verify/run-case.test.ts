import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SymbolicBuffer } from '../../src/verify/buffer.js';
import { checkInFlight } from '../../src/verify/check-in-flight.js';
import { ExtentBag } from '../../src/verify/ranges.js';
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

test('an observer sees whose contributions every step writes', () => {
  const history = [];
  const wrote = (rank, action, runs) => {
    if (rank !== 0 || (action.region ?? action.into).memory.kind !== 'output') return;
    for (const { offset, value } of runs) history.push(`${offset}: ${ranksIn(value.ranks)}`);
  };
  const ring = builtInRegistry.get('allreduce', 'ring');
  expect(runCase(ring, { placement: { node: [0, 0, 0] }, count: 3 }, { wrote })).toBeUndefined();
  expect(history).toEqual(['2: 0,2', '1: 0,1,2', '0: 0,1,2', '2: 0,1,2']);
});

test('data that came in segments is one run again when it is passed on whole', () => {
  const buffer = new SymbolicBuffer(LENGTH);
  const segments = [0, 4, 8].map((element) => ({ count: 4, value: 'a', element }));
  buffer.write(0, segments, 7);
  expect(buffer.runs).toEqual([{ offset: 0, count: 12, value: 'a', element: 0, step: 7 }]);
});

test('a bag of extents overlaps just what its members do', () => {
  const memory = {};
  const property = fc.property(fc.array(range), fc.nat(), range, (ranges, leaving, probe) => {
    const [bag, merged] = [new ExtentBag(), new ExtentBag()];
    const extents = ranges.map((each) => ({ memory, ...each }));
    const staying = extents.slice(leaving % (extents.length + 1));
    for (const extent of extents) bag.add(extent);
    for (const extent of extents) {
      if (staying.includes(extent)) merged.merge(extent);
      else bag.remove(extent);
    }
    const holds = ({ offset, count }, index) => offset <= index && index < offset + count;
    const shared = [...Array(LENGTH).keys()].some(
      (index) => holds(probe, index) && staying.some((extent) => holds(extent, index)),
    );
    expect([bag, merged].map((each) => each.overlaps({ memory, ...probe }))).toEqual([
      shared,
      shared,
    ]);
  });
  fc.assert(property, SEEDED);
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
