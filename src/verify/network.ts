import type { Transfer } from '../ucg/steps.js';
import { counted } from '../ucs/plural.js';
import type { Run } from './buffer.js';
import { isReceive } from './check-in-flight.js';
import { fail } from './finding.js';
import type { SymbolicRank } from './symbolic-rank.js';
import type { RankSet } from './value.js';

/** A transfer that waits for its partner. */
export interface Posting {
  readonly owner: SymbolicRank;
  readonly transfer: Transfer;
  /** What a send carries. */
  readonly runs: readonly Run[] | undefined;
  /** What the owner knew when it posted; a receive of the same step adds nothing to it. */
  readonly heardFrom: RankSet;
}

/** Pairs sends with receives. It buffers nothing: a send ends only when it is received. */
export class Network {
  /** For each sender and receiver, either sends or receives, oldest first. */
  private readonly queues: (Posting[] | undefined)[];

  constructor(
    private readonly size: number,
    /** Told of a rank when the last transfer of its step has ended. */
    private readonly wake: (rank: SymbolicRank) => void,
  ) {
    this.queues = new Array(size * size);
  }

  post(owner: SymbolicRank, transfer: Transfer, heardFrom: RankSet): void {
    if (transfer.kind === 'recv') owner.memory.checkWritable(transfer.region);
    const runs = transfer.kind === 'send' ? owner.memory.read(transfer.region) : undefined;
    const posting = { owner, transfer, runs, heardFrom };
    const receives = isReceive(transfer);
    const { peer } = transfer;
    const channel = receives ? peer * this.size + owner.rank : owner.rank * this.size + peer;
    const queue = this.queues[channel];
    if (queue === undefined) {
      this.queues[channel] = [posting];
    } else if (isReceive(queue[0].transfer) === receives) {
      queue.push(posting);
    } else {
      const partner = queue[0];
      if (queue.length === 1) this.queues[channel] = undefined;
      else queue.shift();
      if (receives) this.deliver(partner, posting);
      else this.deliver(posting, partner);
    }
  }

  waiting(): Posting[] {
    return this.queues.flatMap((queue) => queue ?? []);
  }

  private deliver(sent: Posting, wanted: Posting): void {
    const [from, into, receiver] = [sent.transfer, wanted.transfer, wanted.owner];
    if (from.kind === 'send' && into.kind === 'recv' && from.region.count === into.region.count) {
      receiver.memory.write(into.region, sent.runs ?? []);
    } else if ('values' in from && 'values' in into && from.values.length === into.values.length) {
      into.values.set(from.values);
    } else {
      const sending = `rank ${sent.owner.rank} sends ${payloadOf(from)} to rank ${receiver.rank}`;
      fail('mismatched-message', receiver, `${sending}, which expects ${payloadOf(into)}`);
    }
    // The sender learns nothing, since a real send may end before its receive is posted.
    if (sent.heardFrom !== 0n) receiver.heardFrom |= sent.heardFrom;
    if (--sent.owner.unmatched === 0) this.wake(sent.owner);
    if (--receiver.unmatched === 0) this.wake(receiver);
  }
}

export function payloadOf(transfer: Transfer): string {
  return 'region' in transfer
    ? counted(transfer.region.count, 'element')
    : counted(transfer.values.length, 'control value');
}
