import { expect, test } from 'vitest';
import { defaultRules } from '../../src/ucg/selection/default-policy.js';
import { wholeOf } from '../support/recordings.js';

test("the default policy has UCG's figures at each corner of each range", () => {
  const rows = wholeOf('ucg-default-policy.jsonl');
  expect(rows.length).toBeGreaterThan(0);
  for (const { collective, nodes: nodeRange, ppn: ppnRange, rules } of rows) {
    for (const nodes of nodeRange.map((end) => end ?? 100_000)) {
      for (const ppn of ppnRange.map((end) => end ?? 100_000)) {
        const ours = defaultRules(collective, { nodes, ppn });
        const figures = ours.map(({ algorithm, bytes, score }) => ({ algorithm, bytes, score }));
        expect(figures, `${collective} on ${nodes} x ${ppn}`).toEqual(rules);
      }
    }
  }
});
