import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './ucg.js';

/** The cells of the first table row of a page that starts with these. */
export function pageRow(page, ...start) {
  return readFileSync(join(ROOT, page), 'utf8')
    .split('\n')
    .map((line) =>
      line
        .split('|')
        .slice(1, -1)
        .map((cell) => cell.trim()),
    )
    .find((cells) => start.every((cell, index) => cells[index] === cell));
}
