import { expect, test } from 'vitest';
import { builtInRegistry } from '../../src/ucg/registry.js';
import { ucg } from '../support/ucg.js';

test('every built-in algorithm is right on 1 to 64 ranks', async () => {
  const { status, stdout } = await ucg('verify --json');
  const { algorithms, passed } = JSON.parse(stdout);
  expect(algorithms.filter((each) => each.status !== 'passed')).toEqual([]);
  expect([status, passed]).toEqual([0, builtInRegistry.all.length]);
});
