import { expect, test } from 'vitest';
import { tryMutants } from '../support/mutants.js';

// A full test tries more, and as many as MUTANTS says.
test('no mutant that fails on real data passes the verifier', async () => {
  const { failing, escaped } = await tryMutants({ seed: 1, mutants: 8, shapes: 4 });
  expect(escaped).toEqual([]);
  expect(failing).toBeGreaterThan(0);
});
