import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { Poller } from '../../src/ucp/poller.js';

describe('on a shared core', () => {
  let now, poller, turns;

  /** One wait, whose answer comes on look number `answerAt`. Gives the looks that were taken. */
  function wait({ answerAt = Infinity, awayMs = 0.01, bytes = 0, canGiveWay = true } = {}) {
    let looks = 0;
    const channel = {
      pollable: true,
      poll: () => (awaited.done = ++looks === answerAt),
      giveWay: () => ((now += awayMs), canGiveWay),
      afterTurn: (resume) => (turns++, queued.push(resume)),
    };
    const awaited = { done: false, link: { channel }, bytes };
    const queued = [];
    poller.pollFor(awaited);
    for (const resume of queued) resume();
    return looks;
  }

  const waitsThatPoll = (count, options) =>
    Array.from({ length: count }, () => wait(options)).filter((looks) => looks > 0).length;

  beforeEach(() => {
    [now, turns] = [0, 0];
    poller = Object.assign(new Poller(3), { ranksPerCore: 4 });
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
    onTestFinished(() => clock.mockRestore());
  });

  test('a poll is five looks, and the answer ends them', () => {
    expect([wait(), wait({ answerAt: 4 })]).toEqual([15, 4]);
  });

  test('a rank that cannot give way looks once, and sleeps', () => {
    expect(wait({ canGiveWay: false })).toBe(1);
  });

  test('beside a process that computes, nearly every wait goes straight to sleep', () => {
    expect(waitsThatPoll(200, { answerAt: 2 })).toBe(200);
    expect(waitsThatPoll(1000, { answerAt: 2, awayMs: 3 })).toBeLessThan(20);
  });

  test('polling comes back once that process has ended', () => {
    waitsThatPoll(1000, { answerAt: 2, awayMs: 3 });
    waitsThatPoll(300, { answerAt: 2 });
    expect(waitsThatPoll(100, { answerAt: 2 })).toBe(100);
  });

  test('ranks that copy a long message are not taken for such a process', () => {
    expect(waitsThatPoll(100, { answerAt: 2, awayMs: 3, bytes: 2 ** 20 })).toBe(100);
  });

  test('the event loop turns even if every answer comes at once', () => {
    waitsThatPoll(1000, { answerAt: 2, awayMs: 1 });
    expect(turns).toBeGreaterThan(50);
  });
});

test('on a core of its own, a clock that a test has frozen does not keep the event loop from turning', () => {
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => clock.mockRestore());
  let looks = 0;
  const afterTurn = vi.fn();
  const channel = {
    pollable: true,
    poll: () => ((channel.pollable = ++looks < 1e6), false),
    afterTurn,
  };
  new Poller(3).pollFor({ done: false, link: { channel } });
  afterTurn.mock.calls[0][0]();
  expect(afterTurn).toHaveBeenCalledTimes(2);
  expect(looks).toBeLessThan(1000);
});
