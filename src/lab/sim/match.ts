import { faultIn, type Job } from './job.js';
import { kindOf, RECV, type Schedule } from './schedule.js';

const NONE = -1;

/**
 * Points each receive at its message. Two ranks' messages match in the order posted, whatever the
 * timing, so this is settled before the clock starts.
 */
export function matchMessages(job: Job, schedule: Schedule): void {
  const { ranks, codes, operands, sources, firstOperation, endOperation } = schedule;
  const { inbox, starts } = sortByDestination(schedule);
  /** For the rank in hand: where in its inbox each source's next message lies. */
  const cursors = new Int32Array(ranks).fill(NONE);

  for (let rank = 0; rank < ranks; rank++) {
    const [start, end] = [starts[rank], starts[rank + 1]];
    for (let slot = end - 1; slot >= start; slot--) cursors[sources[inbox[slot]]] = slot;
    let received = 0;
    for (let operation = firstOperation[rank]; operation < endOperation[rank]; operation++) {
      if (kindOf(codes[operation]) !== RECV) continue;
      const peer = operands[operation];
      const slot = cursors[peer]++;
      if (slot < start || slot >= end || sources[inbox[slot]] !== peer) {
        throw faultIn(job, `has rank ${rank} wait for a message that rank ${peer} never sends`);
      }
      operands[operation] = inbox[slot];
      received++;
    }
    if (received < end - start) throw faultIn(job, `sends rank ${rank} more than it receives`);
  }
}

/** A stable counting sort, so one source's messages to one rank stay together and in order. */
function sortByDestination(schedule: Schedule): { inbox: Int32Array; starts: Int32Array } {
  const { ranks, messages, destinations } = schedule;
  const starts = new Int32Array(ranks + 1);
  for (let message = 0; message < messages; message++) starts[destinations[message] + 1]++;
  for (let rank = 0; rank < ranks; rank++) starts[rank + 1] += starts[rank];
  const ends = starts.slice();
  const inbox = new Int32Array(messages);
  for (let message = 0; message < messages; message++) {
    inbox[ends[destinations[message]]++] = message;
  }
  return { inbox, starts };
}
