// The shared times are from the PICO benchmark's results (github.com/HLC-Lab/pico), by Daniele De
// Sensi and Saverio Pasqualoni. They are read where they lie, and only by full tests.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { folderWith } from './ucg.js';

export const HEADER = 'collective,algorithm,nodes,ppn,bytes,timeUs';

export const SHARED_FILES = ['leonardo.csv', 'marenostrum.csv'].map((name) =>
  fileURLToPath(new URL(`../../../shared/measured/${name}`, import.meta.url)),
);

export function rowsIn(path) {
  const [, ...lines] = readFileSync(path, 'utf8').trim().split('\n');
  return lines.map((line) => {
    const [collective, algorithm, ...figures] = line.split(',');
    const [nodes, ppn, bytes, timeUs] = figures.map(Number);
    return { collective, algorithm, nodes, ppn, bytes, timeUs };
  });
}

export function groupBy(items, keyOf) {
  return [...new Set(items.map(keyOf))].map((key) => items.filter((item) => keyOf(item) === key));
}

/** Each call that has a time for the default, with its times by algorithm. */
export function cellsOf(rows) {
  return groupBy(rows, ({ collective, nodes, ppn, bytes }) =>
    [collective, nodes, ppn, bytes].join(),
  )
    .map((cell) => {
      const { collective, nodes, ppn, bytes } = cell[0];
      const times = Object.fromEntries(cell.map(({ algorithm, timeUs }) => [algorithm, timeUs]));
      return { call: { collective, nodes, ppn, bytes }, times };
    })
    .filter(({ times }) => times.default);
}

export function meanLoss(cells, timeOf) {
  const losses = cells.map((cell) => timeOf(cell) / Math.min(...Object.values(cell.times)) - 1);
  return losses.reduce((sum, loss) => sum + loss) / losses.length;
}

/** The path of a file with this text, until the test ends. */
export function fileWith(text) {
  return join(folderWith({ 'times.csv': text }), 'times.csv');
}

export function csvWith(rows) {
  const lines = rows.map((row) => HEADER.split(',').map((column) => row[column]));
  return fileWith([HEADER, ...lines].join('\n'));
}
