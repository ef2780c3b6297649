import { expect, test } from 'vitest';
import { formatCsv, formatTable } from '../../src/cli/table.js';

test('a table sets figures to the right and text to the left', () => {
  const rows = [
    ['64k', 'ring', 1.5],
    ['4', 'recursive-doubling', undefined],
  ];
  expect(formatTable(['size', 'algorithm', 'time'], rows).split('\n')).toEqual([
    'size  algorithm           time',
    ' 64k  ring                 1.5',
    '   4  recursive-doubling',
  ]);
});

test('CSV quotes what needs it, and text never becomes a formula', () => {
  const row = ['a,b', 'say "hi"', '=1+1', '-2.5', -3, undefined];
  expect(formatCsv(['x'], [row])).toBe(`x\n"a,b","say ""hi""",'=1+1,-2.5,-3,`);
});
