import { expect, onTestFinished, test, vi } from 'vitest';
import { Pacer } from '../../../src/ucp/progress/pacer.js';
import { Poller } from '../../../src/ucp/progress/poller.js';

test('a clock that a test has frozen does not keep the event loop from turning', () => {
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => clock.mockRestore());
  let looks = 0;
  const afterTurn = vi.fn();
  const channel = {
    pollable: true,
    poll: () => ((channel.pollable = ++looks < 1e6), false),
    afterTurn,
  };
  new Poller(3, new Pacer(true), new Map()).pollFor({ done: false, link: { channel } });
  afterTurn.mock.calls[0][0]();
  expect(afterTurn).toHaveBeenCalledTimes(2);
  expect(looks).toBeLessThan(1000);
});
