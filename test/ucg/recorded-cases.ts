import { expect } from 'vitest';
import { selectAlgorithm } from '../../src/index.js';
import { runRanks } from '../../src/testing/index.js';
import { firstWrongResult, runCase } from '../support/collective-case.js';

/** Checks the algorithm, every rank's sends in order, and the data. */
export async function expectRecordedMessages(recorded, transport = 'memory') {
  const { node, socket, env, algorithm, sends, skipRanks = [], ...spec } = recorded;
  const { results, trace } = await runRanks(
    { placement: { node, socket }, env, transport, log: () => {} },
    (world) => runCase(world, spec),
  );
  const sent = node.map(() => []);
  for (const { src, dst, bytes } of trace.messages) sent[src].push([dst, bytes]);
  const compared = (lists) => JSON.stringify(lists.filter((_, rank) => !skipRanks.includes(rank)));
  const label = JSON.stringify({ ...spec, node, socket, env });
  expect(
    trace.collectives.map((each) => each.algorithm),
    label,
  ).toEqual(node.map(() => algorithm));
  expect(compared(sent), label).toBe(compared(sends));
  expect(firstWrongResult(results, spec), label).toBeUndefined();
}

export function expectRecordedSelection({ algorithm, ...query }) {
  expect(selectAlgorithm({ elementSize: 4, ...query }).id, JSON.stringify(query)).toBe(algorithm);
}
