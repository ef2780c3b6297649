import { expect, test } from 'vitest';
import { progressBar } from '../../src/cli/progress.js';

function textDrawnOn(isTTY) {
  let text = '';
  const progress = progressBar({ isTTY, columns: 80, write: (chunk) => (text += chunk) });
  progress.update(1, 4, 'first');
  progress.clear();
  progress.update(3, 4, 'second');
  progress.clear();
  return text;
}

test('draws on a terminal, and comes back after being cleared', () => {
  expect(textDrawnOn(true)).toMatch(/25% .*first.*75% .*second/s);
});

test('writes nothing to a pipe or file', () => {
  expect(textDrawnOn(false)).toBe('');
});
