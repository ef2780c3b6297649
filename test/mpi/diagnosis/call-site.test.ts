import { expect, test } from 'vitest';
import { lineIn } from '../../../src/mpi/diagnosis/call-site.js';
import { ROOT } from '../../support/ucg.js';

test.each([
  ['    at async main (file:///home/a%20b/x.ts?rank=2:3:4)', '/home/a b/x.ts:3:4'],
  ['    at file:///C:/a/x.js:3:4', 'C:/a/x.js:3:4'],
  ['    at f (C:\\a (1)\\x.js:3:4)', 'C:/a (1)/x.js:3:4'],
  ['    at eval (main.ts:12:3)', 'main.ts:12:3'],
  ['f@main.ts:12:3', 'main.ts:12:3'],
  ['async*@main.ts:12:3', 'main.ts:12:3'],
  [`    at ${ROOT}examples/pi.ts:1:2`, 'examples/pi.ts:1:2'],
  ['    at run (node:internal/main:1:2)', undefined],
])('the line of %j is %s', (frame, line) => {
  const ours = `    at Mailbox.send (${ROOT}src/mpi/mailbox.ts:1:2)`;
  expect(
    lineIn({ stack: ['Error', ours, '    at Array.map (<anonymous>)', frame].join('\n') }),
  ).toBe(line);
});
