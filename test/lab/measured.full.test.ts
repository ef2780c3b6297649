import { calibrate, explain, simulate, tune } from 'ucg-emu/lab';
import { expect, test } from 'vitest';
import { median } from '../../src/lab/loss.js';
import { pageRow } from '../support/page-row.js';
import { cellsOf, csvWith, groupBy, meanLoss, rowsIn, SHARED_FILES } from '../support/measured.js';

const PAGE = 'docs/reference/policies.md';
const percent = (fraction) => `${Math.round(100 * fraction)}%`;

/** A pick that was not measured in a cell is charged the cell's worst time. */
const pickedUs = ({ times, pick }) => times[pick] ?? Math.max(...Object.values(times));
const defaultUs = ({ times }) => times.default;
const harmIn = (cells) => Math.max(...cells.map((cell) => pickedUs(cell) / defaultUs(cell)));

test('a policy tuned on measured times holds on the node count that was left out', async () => {
  const cells = [];
  for (const all of SHARED_FILES.flatMap((file) =>
    groupBy(rowsIn(file), (row) => row.collective),
  )) {
    const byNodes = groupBy(all, ({ nodes }) => nodes);
    for (const unseen of byNodes.length > 2 ? byNodes : []) {
      const policy = await tune({ measured: csvWith(all.filter((row) => !unseen.includes(row))) });
      for (const { call, times } of cellsOf(unseen)) {
        const [pick, usual] = [explain({ ...call, policy }), explain({ ...call, library: 'ompi' })];
        cells.push({ times, pick: pick.name === usual.name ? 'default' : pick.name });
      }
    }
  }
  expect(cells).toHaveLength(166);
  expect(meanLoss(cells, pickedUs)).toBeLessThanOrEqual(0.15);
  expect(harmIn(cells)).toBeLessThanOrEqual(1.8);
  expect(pageRow(PAGE, 'Measured, other node counts').slice(1)).toEqual([
    '166',
    percent(meanLoss(cells, pickedUs)),
    percent(meanLoss(cells, defaultUs)),
    harmIn(cells).toFixed(1),
  ]);
});

// It calibrates eleven times, which takes minutes.
test.runIf(process.env.SIMULATOR_WORTH)(
  'the simulator, calibrated on the other collectives, is worth what the page says',
  { timeout: 3_600_000 },
  async () => {
    const [cells, errors] = [[], []];
    for (const measured of SHARED_FILES) {
      const groups = groupBy(rowsIn(measured), ({ collective }) => collective);
      for (const unseen of groups) {
        const collectives = groups.filter((rows) => rows !== unseen).map(([row]) => row.collective);
        const { platform } = await calibrate({ measured, collectives });
        for (const { call, times } of cellsOf(unseen.filter((row) => row.nodes * row.ppn <= 512))) {
          const predictions = Object.keys(times).map((name) => {
            const algorithm = name === 'default' ? undefined : name;
            const { timeUs } = simulate({ ...call, library: 'ompi', algorithm, platform });
            errors.push(Math.abs(timeUs / times[name] - 1));
            return { name, timeUs };
          });
          cells.push({ times, pick: predictions.sort((a, b) => a.timeUs - b.timeUs)[0].name });
        }
      }
    }
    expect([
      ...(pageRow(PAGE, 'Simulated, calibrated on other collectives') ?? []).slice(1),
      pageRow(PAGE, 'Median error of those simulated times')?.[1],
    ]).toEqual([
      `${cells.length}`,
      percent(meanLoss(cells, pickedUs)),
      percent(meanLoss(cells, defaultUs)),
      harmIn(cells).toFixed(1),
      percent(median(errors)),
    ]);
  },
);
