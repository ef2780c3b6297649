import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ALL, onEachTransport } from '../rig.js';

const tag = fc.constantFrom(0n, 1n, 2n, 3n, 2n ** 32n, 2n ** 63n + 1n, ALL);
const mask = fc.constantFrom(ALL, ALL, 0n, 1n, 2n, 2n ** 32n - 1n, 2n ** 63n);
const step = fc.record({
  kind: fc.constantFrom('send', 'send', 'recv', 'recv', 'probe', 'take', 'cancel'),
  tag,
  mask,
  pick: fc.nat(),
});

const matches = (message, receive) => ((message.tag ^ receive.tag) & receive.mask) === 0n;

/** Two plain lists, searched from the front. A message is known by its length. */
function model(steps) {
  const [arrived, posted, receives, outcomes] = [[], [], [], []];
  const takeFirst = (list, isWanted) =>
    list.find(isWanted) && list.splice(list.findIndex(isWanted), 1)[0];
  steps.forEach((each, index) => {
    const now = { ...each, index };
    if (now.kind === 'send') {
      const receive = takeFirst(posted, (receive) => matches(now, receive));
      if (receive) outcomes[receive.index] = index;
      else arrived.push(now);
    } else if (now.kind === 'cancel') {
      const victim = takeFirst(
        posted,
        (receive) => receive === receives[now.pick % receives.length],
      );
      if (victim) outcomes[victim.index] = 'cancelled';
    } else {
      const message = takeFirst(now.kind === 'probe' ? [...arrived] : arrived, (sent) =>
        matches(sent, now),
      );
      outcomes[index] = message?.index;
      if (now.kind === 'recv') receives.push(now);
      if (now.kind === 'recv' && !message) posted.push(now);
    }
  });
  return outcomes;
}

onEachTransport(
  (rig) => {
    test('matching agrees with a naive model, for eager and rendezvous messages mixed', async () => {
      const property = fc.asyncProperty(
        fc.array(step, { maxLength: 40, size: 'max' }),
        async (steps) => {
          const worker = await rig.worker({ env: { UCX_RNDV_THRESH: '20' } });
          const self = worker.connect(worker.address);
          const [receives, outcomes] = [[], []];
          for (const [index, { kind, tag, mask, pick }] of steps.entries()) {
            if (kind === 'send') self.tagSend(new Uint8Array(index), tag);
            else if (kind === 'cancel') receives[pick % receives.length]?.cancel();
            else if (kind === 'probe') outcomes[index] = worker.tagProbe(tag, mask)?.length;
            else if (kind === 'take') outcomes[index] = worker.tagTake(tag, mask)?.length;
            else {
              outcomes[index] = undefined;
              const request = worker.tagRecv(new Uint8Array(40), tag, mask);
              request.whenDone(
                ({ error }) => (outcomes[index] = error ? 'cancelled' : request.length),
              );
              receives.push(request);
            }
            await self.flush();
          }
          await self.streamSend(new Uint8Array(0));
          await self.flush();
          expect(outcomes).toEqual(model(steps));
        },
      );
      await fc.assert(property, { seed: 3, numRuns: 300 });
    });

    test('100,000 unexpected messages are matched, last first, in linear time', async () => {
      const { b, ab } = await rig.pair();
      const [count, cell] = [100_000, new Uint32Array(1)];
      for (cell[0] = 0; cell[0] < count; cell[0]++) ab.tagSend(cell, BigInt(cell[0]));
      await ab.flush();

      // Work is counted, not timed: every comparison reads a queued message's tag.
      let reads = 0;
      for (const { tag } of b.tags.unexpected.entries()) {
        const { low } = tag;
        Object.defineProperty(tag, 'low', { get: () => (reads++, low) });
      }
      let wrong = 0;
      for (let wanted = count - 1; wanted >= 0; wanted--) {
        const exact = wanted >= count / 2;
        b.tagRecv(cell, BigInt(wanted), exact ? ALL : 0n);
        if (cell[0] !== (exact ? wanted : count / 2 - 1 - wanted)) wrong++;
      }
      expect(wrong).toBe(0);
      expect(reads).toBeLessThan(10 * count);
    });
  },
  ['memory'],
);
