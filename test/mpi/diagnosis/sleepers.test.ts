import { expect, test, vi } from 'vitest';
import { operationOf, Sleepers } from '../../../src/mpi/diagnosis/sleepers.js';

function sleeperIn(sleepers, team) {
  let end;
  const woken = vi.fn();
  const operation = operationOf(new Promise((resolve) => (end = resolve)));
  return { end, woken, outcome: sleepers.sleep(operation, { team }, undefined, woken) };
}

test("several can wait for one team's calls to wake, and the calls still hear of it", async () => {
  const keepAlive = { hold: vi.fn(), release: vi.fn() };
  const sleepers = new Sleepers(keepAlive);
  const [ours, theirs] = ['ours', 'theirs'].map((team) => sleeperIn(sleepers, team));
  const order = [];
  const waits = ['ours', undefined].map((team) =>
    sleepers.allWoken(team).then(() => order.push(team ?? 'all')),
  );
  ours.end(1);
  await waits[0];
  expect([order, await ours.outcome]).toEqual([['ours'], 1]);
  theirs.end(2);
  await waits[1];
  const spies = [ours.woken, theirs.woken, keepAlive.hold, keepAlive.release];
  expect(spies.map((spy) => spy.mock.calls.length)).toEqual([1, 1, 2, 2]);
});
