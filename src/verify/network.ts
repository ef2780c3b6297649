import type { RecvValues, SendValues, Transfer } from '../ucg/steps.js';
import { counted } from '../ucs/plural.js';
import type { Run } from './buffer.js';
import { isReceive } from './check-in-flight.js';
import { fail, type Place } from './finding.js';
import type { Strand } from './strand.js';
import type { RankSet } from './value.js';
import { describeStep } from './words.js';

/** What control values hold while they are being received, so that an early look at them shows. */
const NOT_YET = -0x5eed;

/** One end of a message, from the step that posts it to the step that waits for it. */
export class Posting implements Place {
  readonly rank: number;
  readonly step: number | undefined;
  partner: Posting | undefined = undefined;
  /** Whether its strand has stopped to wait for it. */
  awaited = false;
  /** The next in its queue. */
  behind: Posting | undefined = undefined;
  /** What the strand knew when it posted; a receive of the same step adds nothing to it. */
  private readonly heardFrom: RankSet;
  private readonly runs: readonly Run[] | undefined = undefined;
  /** The control values as they were when it was posted. */
  private readonly values: Int32Array | undefined = undefined;

  constructor(
    readonly strand: Strand,
    readonly transfer: Transfer,
  ) {
    this.rank = strand.rank;
    this.step = strand.step;
    this.heardFrom = strand.heardFrom;
    if (transfer.kind === 'send') this.runs = strand.owner.memory.read(transfer.region, this);
    else if (transfer.kind === 'recv') strand.owner.memory.checkWritable(transfer.region, this);
    else if (transfer.kind === 'sendValues') this.values = transfer.values.slice();
    else this.values = transfer.values.fill(NOT_YET).slice();
  }

  /** Takes effect only when its strand has waited for it, the latest that a real one could. */
  settle(): void {
    const { strand, transfer } = this;
    const sent = this.partner as Posting;
    if (this.values) this.checkUntouched(transfer as SendValues | RecvValues, this.values);
    // The sender learns nothing, since a real send may end before its receive is posted.
    if (transfer.kind === 'recv') strand.owner.memory.write(transfer.region, sent.runs ?? [], this);
    else if (transfer.kind === 'recvValues') transfer.values.set(sent.values ?? []);
    else return;
    if (sent.heardFrom !== 0n) strand.heardFrom |= sent.heardFrom;
  }

  private checkUntouched(transfer: SendValues | RecvValues, before: Int32Array): void {
    for (let index = 0; index < before.length; index++) {
      if (transfer.values[index] === before[index]) continue;
      const deed = `the values of rank ${this.rank}'s ${describeStep(transfer)} are changed`;
      fail('buffer-in-flight', this, `${deed} while it is in flight; give it an array of its own`);
    }
  }
}

/** Either sends or receives that have no partner yet, oldest first. */
interface Queue {
  first: Posting;
  last: Posting;
}

/** Pairs sends with receives. It buffers nothing: a send ends only when it is received. */
export class Network {
  /** By strand number and receiver, then by sender. */
  private readonly queues: (Queue | undefined)[][] = [];

  constructor(
    private readonly size: number,
    /** Told of a strand when the last transfer that it waits for has found its partner. */
    private readonly wake: (strand: Strand) => void,
  ) {}

  post(posting: Posting): void {
    const { rank, transfer, strand } = posting;
    const receives = isReceive(transfer);
    const sender = receives ? transfer.peer : rank;
    const lane = strand.number * this.size + (receives ? rank : transfer.peer);
    const bySender = (this.queues[lane] ??= new Array(this.size));
    const queue = bySender[sender];
    if (queue === undefined) {
      bySender[sender] = { first: posting, last: posting };
    } else if (isReceive(queue.first.transfer) === receives) {
      queue.last = queue.last.behind = posting;
    } else {
      const partner = queue.first;
      if (partner.behind) queue.first = partner.behind;
      else bySender[sender] = undefined;
      if (receives) this.pair(partner, posting);
      else this.pair(posting, partner);
    }
  }

  private pair(sent: Posting, wanted: Posting): void {
    const from = sent.transfer;
    const into = wanted.transfer;
    const fits =
      from.kind === 'send'
        ? into.kind === 'recv' && from.region.count === into.region.count
        : 'values' in from && 'values' in into && from.values.length === into.values.length;
    if (!fits) {
      const sending = `rank ${sent.rank} sends ${payloadOf(from)} to rank ${wanted.rank}`;
      fail('mismatched-message', wanted, `${sending}, which expects ${payloadOf(into)}`);
    }
    sent.partner = wanted;
    wanted.partner = sent;
    if (sent.awaited && --sent.strand.unfinished === 0) this.wake(sent.strand);
    if (wanted.awaited && --wanted.strand.unfinished === 0) this.wake(wanted.strand);
  }
}

export function payloadOf(transfer: Transfer): string {
  return 'region' in transfer
    ? counted(transfer.region.count, 'element')
    : counted(transfer.values.length, 'control value');
}
