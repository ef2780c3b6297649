import type { Runtime } from '../../mpi/runtime.js';
import type { LiveCluster } from '../../sim/live-cluster.js';
import type { CollectiveObserver } from '../../ucg/engine/engine.js';
import type { Execution } from '../../ucg/engine/execution.js';
import { unpackTag } from '../../ucg/engine/tags.js';
import type { Step } from '../../ucg/steps.js';
import { MAIN_STRAND } from '../../ucg/strands.js';
import type { Endpoint } from '../../ucp/endpoint.js';
import type { TagObserver } from '../../ucp/tag/tag-matcher.js';
import type { TagMessage } from '../../ucp/tag/tag-message.js';
import type { TagReceive } from '../../ucp/tag/tag-receive.js';
import type { Tag } from '../../ucp/tag/tag.js';
import type { SendRequest } from '../../ucp/wire/send-request.js';
import type { PostOffice } from './post-office.js';
import type { RankClock } from './rank-clock.js';
import { StepTimer } from './step-timer.js';
import { TimedTransfer, type TransferOwner } from './transfer.js';

/** Watches what one rank really does, and tells the model. */
export class SimulatedRank implements CollectiveObserver, TagObserver, TransferOwner {
  private readonly timers = new Map<Execution, StepTimer>();
  /** That of the collective whose step is being carried out. */
  private current: StepTimer | undefined = undefined;
  private readonly receives = new Map<TagReceive, TimedTransfer>();
  private readonly sends = new Map<TagMessage, TimedTransfer | undefined>();

  constructor(
    private readonly runtime: Runtime,
    private readonly clock: RankClock,
    private readonly cluster: LiveCluster,
    private readonly office: PostOffice,
  ) {
    clock.polls.onGivenUp = (polls) =>
      runtime.engine.warnOnce(
        `rank ${clock.rank} polled ${polls} times in a row for nothing, which was timed as a long wait; declare the work between the polls with world.compute()`,
      );
    // A trace must see a step begin after the last one's wait, and a send before its overhead.
    runtime.engine.observers.unshift(this);
    for (const { tags, pacer } of runtime.workers) {
      tags.observers.push(this);
      pacer.callsPerTurn = Infinity;
    }
  }

  started(): void {
    this.clock.continueCall();
  }

  stepping(execution: Execution, step: Step, strand: number): void {
    this.current = this.timerOf(execution);
    this.current.step(step, strand);
  }

  strandEnded(execution: Execution, strand: number): void {
    this.timerOf(execution).endStrand(strand);
  }

  finished(execution: Execution): void {
    if (!execution.error) this.strandEnded(execution, MAIN_STRAND);
    this.timers.delete(execution);
    this.clock.wake();
  }

  sending(endpoint: Endpoint, tag: Tag, request: SendRequest): void {
    this.clock.polls.leave();
    const { collective } = unpackTag(tag);
    const { rank: src, timeUs } = this.clock;
    const send = new TimedTransfer('send', request, timeUs, collective, this);
    const parcel = {
      src,
      dst: endpoint.userData as number,
      bytes: request.data.length,
      rendezvous: request.wantsAnswer,
      punctual: !collective || this.current?.strand !== MAIN_STRAND,
    };
    if (!collective) return this.office.sendPointToPoint(send, parcel, request.header);
    this.current?.posted(send);
    this.office.sendInCollective(send, parcel, tag);
  }

  receiving(request: TagReceive): void {
    const { collective } = unpackTag(request.tag);
    const receive = new TimedTransfer('receive', request, this.clock.timeUs, collective, this);
    if (!collective) return void this.receives.set(request, receive);
    this.current?.posted(receive);
    this.office.meet(receive, this.clock.rank, request.tag);
  }

  arriving(message: TagMessage): void {
    if (unpackTag(message.tag).collective) return;
    this.clock.polls.restart();
    const src = Number.parseInt(message.connection.link.peerId ?? '');
    this.sends.set(message, this.office.nextArrival(src, this.clock.rank));
  }

  /** A probe may be waiting for it. */
  unexpected(message: TagMessage): void {
    if (this.sends.has(message) && this.isProbing) this.clock.wake();
  }

  matched(request: TagReceive, message: TagMessage): void {
    const [send, receive] = [this.sends.get(message), this.receives.get(request)];
    this.sends.delete(message);
    this.receives.delete(request);
    if (send && receive) this.office.match(send, receive);
  }

  /** A rank may run ahead to an end in the future only if it could do nothing else meanwhile. */
  whenDue(timeUs: number, callback: () => void): void {
    const { clock, cluster, runtime } = this;
    const others =
      clock.openCalls + clock.timers + runtime.messageWaits.size + this.timers.size - 1;
    if (others > 0 && timeUs > Math.max(clock.timeUs, cluster.nowUs)) cluster.at(timeUs, callback);
    else callback();
  }

  ending({ kind, flight, endUs, isCollective }: TimedTransfer): void {
    const { clock, cluster } = this;
    clock.transferEndUs = endUs;
    clock.polls.restart();
    if (isCollective) return;
    cluster.waitUntil(clock.rank, Math.max(endUs, cluster.nowUs));
    if (kind === 'receive' && flight) cluster.takeIn(flight);
    clock.wake();
  }

  private get isProbing(): boolean {
    for (const { action } of this.runtime.messageWaits) if (action === 'probe') return true;
    return false;
  }

  private timerOf(execution: Execution): StepTimer {
    const known = this.timers.get(execution);
    if (known) return known;
    const timer = new StepTimer(this.cluster, this.clock.rank, execution);
    this.timers.set(execution, timer);
    return timer;
  }
}
