// The times are from the PICO benchmark's results (github.com/HLC-Lab/pico), by Daniele De Sensi
// and Saverio Pasqualoni, and are read where they lie.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { explain, tune } from 'ucg-emu/lab';
import { expect, test } from 'vitest';
import { folderWith } from '../support/ucg.js';

const FOLDER = fileURLToPath(new URL('../../../shared/measured', import.meta.url));

function groupBy(items, keyOf) {
  return [...new Set(items.map(keyOf))].map((key) => items.filter((item) => keyOf(item) === key));
}

/** For each cell of each node count, its times and the pick of a policy tuned without them. */
async function leaveOneOut(file) {
  const [header, ...lines] = readFileSync(join(FOLDER, file), 'utf8').trim().split('\n');
  const rows = lines.map((line) => {
    const [collective, algorithm, ...figures] = line.split(',');
    const [nodes, ppn, bytes, timeUs] = figures.map(Number);
    return { line, collective, algorithm, nodes, ppn, bytes, timeUs };
  });
  const measured = join(folderWith(), 'rest.csv');
  const cells = [];
  for (const all of groupBy(rows, ({ collective }) => collective)) {
    const byNodes = groupBy(all, ({ nodes }) => nodes);
    for (const unseen of byNodes.length > 2 ? byNodes : []) {
      const rest = all.filter((row) => !unseen.includes(row));
      writeFileSync(measured, [header, ...rest.map(({ line }) => line)].join('\n'));
      const policy = await tune({ measured });
      for (const cell of groupBy(unseen, ({ ppn, bytes }) => `${ppn} ${bytes}`)) {
        const times = Object.fromEntries(cell.map(({ algorithm, timeUs }) => [algorithm, timeUs]));
        const { collective, nodes, ppn, bytes } = cell[0];
        const call = { collective, nodes, ppn, bytes };
        const [pick, usual] = [explain({ ...call, policy }), explain({ ...call, library: 'ompi' })];
        if (times.default)
          cells.push({ times, pick: pick.name === usual.name ? 'default' : pick.name });
      }
    }
  }
  return cells;
}

test('a policy tuned on measured times holds on the node count that was left out', async () => {
  const cells = [...(await leaveOneOut('leonardo.csv')), ...(await leaveOneOut('marenostrum.csv'))];
  const meanLoss = (timeOf) =>
    cells.reduce(
      (sum, cell) => sum + timeOf(cell) / Math.min(...Object.values(cell.times)) - 1,
      0,
    ) / cells.length;
  // A pick that was not measured in a cell is charged the cell's worst time.
  const pickedUs = ({ times, pick }) => times[pick] ?? Math.max(...Object.values(times));
  const harm = Math.max(...cells.map((cell) => pickedUs(cell) / cell.times.default));
  expect(cells).toHaveLength(166);
  expect(meanLoss(({ times }) => times.default)).toBeCloseTo(0.32, 2);
  expect(meanLoss(pickedUs)).toBeLessThanOrEqual(0.15);
  expect(harm).toBeLessThanOrEqual(1.8);
});
