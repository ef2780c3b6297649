import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rangeSearch } from '../../../src/ucg/selection/range-search.js';

test('a search gives what a filter does, in the same order', () => {
  const range = fc
    .tuple(fc.nat(300), fc.nat(9))
    .map(([from, length]) => [from, length === 9 ? Infinity : from + length]);
  const property = fc.property(fc.array(range, { minLength: 70, maxLength: 150 }), (ranges) => {
    const search = rangeSearch(ranges, (each) => each);
    for (const value of ranges.slice(0, 20).flat())
      expect([...search(value)]).toEqual(ranges.filter(([a, b]) => a <= value && value < b));
  });
  fc.assert(property, { seed: 1, numRuns: 5 });
});
