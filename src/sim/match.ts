import { faultIn, type Job } from './job.js';
import { STRANDS, withStrand } from './messages.js';
import { kindOf, operandOf, RECV, withOperand, type Schedule } from './schedule.js';

const NONE = -1;

/**
 * Points each receive at its message. Two ranks' messages in one strand match in the order posted,
 * whatever the timing, so this is settled before the clock starts.
 */
export function matchMessages(job: Job, schedule: Schedule): void {
  const { ranks, operations, messages, firstOperation, endOperation } = schedule;
  const { inbox, starts } = sortByDestination(schedule);
  /** For the rank in hand: where in its inbox each source's next message lies. */
  const cursors = new Int32Array(ranks).fill(NONE);
  const originOf = (message: number): number =>
    withStrand(messages.source(message), messages.strand(message));

  for (let rank = 0; rank < ranks; rank++) {
    const [start, end] = [starts[rank], starts[rank + 1]];
    for (let slot = end - 1; slot >= start; slot--) cursors[messages.source(inbox[slot])] = slot;
    let received = 0;
    for (let index = firstOperation[rank]; index < endOperation[rank]; index++) {
      if (kindOf(operations[index]) !== RECV) continue;
      const wanted = operandOf(operations[index]);
      const peer = Math.floor(wanted / STRANDS);
      const slot = cursors[peer]++;
      const offered = slot >= start && slot < end ? originOf(inbox[slot]) : Infinity;
      // The peer's next message is of an earlier strand, which has no receive left.
      if (offered < wanted && offered >= withStrand(peer, 0)) break;
      if (offered !== wanted) {
        throw faultIn(job, `has rank ${rank} wait for a message that rank ${peer} never sends`);
      }
      operations[index] = withOperand(operations[index], inbox[slot]);
      received++;
    }
    if (received < end - start) throw faultIn(job, `sends rank ${rank} more than it receives`);
  }
}

/** A stable counting sort, so one source's messages to one rank stay together and in order. */
function sortByDestination(schedule: Schedule): { inbox: Int32Array; starts: Int32Array } {
  const { ranks, messages } = schedule;
  const starts = new Int32Array(ranks + 1);
  for (let message = 0; message < messages.count; message++)
    starts[messages.destination(message) + 1]++;
  for (let rank = 0; rank < ranks; rank++) starts[rank + 1] += starts[rank];
  const ends = starts.slice();
  const inbox = new Int32Array(messages.count);
  for (let message = 0; message < messages.count; message++) {
    inbox[ends[messages.destination(message)]++] = message;
  }
  return { inbox, starts };
}
