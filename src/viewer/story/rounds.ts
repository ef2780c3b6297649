import type { RankSet } from '../../verify/value.js';
import type { Topology } from '../../ucg/topology.js';
import type { Message, Round } from './plot.js';
import { isSend, type Move, type Posting, type Recording, type Strand } from './recording.js';
import { ELEMENT_SIZE, type View } from './setup.js';

const isDone = ({ doneIn }: Posting): boolean => doneIn !== undefined;

/**
 * Sorts a recorded run into rounds, the textbook's "steps", and dates its steps and writes.
 *
 * A message travels in the first round in which both its ends are ready. In the textbook's view it
 * also waits its turn: in a round a rank sends one message and receives one, in the order posted.
 * Local work belongs to the round before it.
 */
export class Rounds {
  readonly all: Round[] = [{ messages: [], stuck: [] }];
  /** Each rank's transfers that are posted and have not travelled. */
  private pending: Posting[][];
  /** How many of a strand's moves have begun. */
  private readonly begun = new Map<Strand, number>();

  constructor(
    private readonly recording: Recording,
    private readonly topology: Topology,
    private readonly view: View,
  ) {
    this.pending = recording.ranks.map(() => []);
    for (;;) {
      recording.ranks.forEach((_, rank) => this.advance(recording.strandOf(rank), rank));
      const sends = this.nextSends();
      if (sends.length === 0) break;
      this.all.push({ messages: [], stuck: [] });
      for (const send of sends) this.deliver(send, send.partner as Posting);
      this.pending = this.pending.map((own) => own.filter((posting) => !isDone(posting)));
    }
    for (const { writes } of recording.ranks) writes.sort((a, b) => a.round - b.round);
  }

  /** Adds the transfers that never found a partner, as the messages that they would have been. */
  addStuck(): void {
    for (const posting of this.pending.flat()) {
      const round = posting.readyIn as number;
      (this.all[round] ??= { messages: [], stuck: [] }).stuck.push(this.messageOf(posting, round));
    }
  }

  private get round(): number {
    return this.all.length - 1;
  }

  /** Takes a strand as far as it can go now, and says whether that is its end. */
  private advance(strand: Strand, rank: number): boolean {
    for (let begun = this.begun.get(strand) ?? 0; ; this.begun.set(strand, ++begun)) {
      if (begun > 0 && !this.hasEnded(strand.moves[begun - 1], rank)) return false;
      if (begun === strand.moves.length) return true;
      this.begin(strand.moves[begun], rank);
    }
  }

  private begin({ recorded, posts, awaits, write }: Move, rank: number): void {
    const { round } = this;
    const communicates = posts.length > 0 || !awaits.every(isDone);
    recorded.firstRound = recorded.lastRound = communicates ? round + 1 : round;
    if (write) write.round = round;
    for (const posting of posts) {
      posting.readyIn = round + 1;
      posting.heardFrom = this.heardFrom(rank);
      this.pending[rank].push(posting);
    }
  }

  private hasEnded({ recorded, awaits, strands }: Move, rank: number): boolean {
    for (const { doneIn = 0 } of awaits) recorded.lastRound = Math.max(recorded.lastRound, doneIn);
    const ended = strands.map((strand) => this.advance(strand, rank));
    return ended.every(Boolean) && awaits.every(isDone);
  }

  private nextSends(): Posting[] {
    const isReady = (posting: Posting): boolean =>
      isSend(posting) && posting.partner?.readyIn !== undefined;
    if (this.view === 'posted') return this.pending.flatMap((own) => own.filter(isReady));
    const receivers = new Set<number>();
    return this.pending.flatMap((own) => {
      const send = own.find((each) => isReady(each) && !receivers.has(each.transfer.peer));
      if (send) receivers.add(send.transfer.peer);
      return send ?? [];
    });
  }

  private deliver(sent: Posting, wanted: Posting): void {
    const { round } = this;
    sent.doneIn = wanted.doneIn = round;
    if (wanted.write) wanted.write.round = round;
    const heardFrom = this.heardFrom(wanted.rank) | (sent.heardFrom as RankSet);
    this.recording.ranks[wanted.rank].heardFrom[round] = heardFrom;
    this.all[round].messages.push(this.messageOf(sent, round));
  }

  private heardFrom(rank: number): RankSet {
    return this.recording.ranks[rank].heardFrom.at(-1) as RankSet;
  }

  private messageOf(posting: Posting, round: number): Message {
    const { rank, strand, transfer, phase = posting.partner?.phase } = posting;
    const [src, dst] = isSend(posting) ? [rank, transfer.peer] : [transfer.peer, rank];
    const bytes =
      'region' in transfer ? transfer.region.count * ELEMENT_SIZE : transfer.values.byteLength;
    return { src, dst, strand, bytes, level: this.topology.levelBetween(src, dst), phase, round };
  }
}
