import { packTag } from '../ucg/engine/tags.js';
import type { Team } from '../ucg/engine/team.js';
import type { Endpoint } from '../ucp/endpoint.js';
import { aborted, cancelOnAbort } from '../ucp/operation.js';
import type { Request } from '../ucp/request.js';
import type { Worker } from '../ucp/worker.js';
import { UcxError, UsageError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';
import { patternOf, type Destination, type Envelope } from './envelope.js';
import { Probe, Receive } from './message-requests.js';
import { NO_MESSAGE, statusOf } from './message.js';
import type { MessageStatus, NoMessage, Payload, Summary, Target } from './message.js';
import type { ProgramCall } from './program-call.js';
import type { Runtime } from './runtime.js';

/** A point-to-point request that a call sleeps on. `peer` is a rank of the call's team. */
export interface MessageWait extends Envelope {
  readonly call: ProgramCall;
  readonly action: 'send' | 'receive' | 'probe';
  readonly request: Request<unknown>;
  /** With this, the wait may end though no message comes. */
  readonly signal: AbortSignal | undefined;
}

/**
 * One communicator's point-to-point messages. Each method posts its request before it returns, so
 * messages match in the order of the calls. An envelope that is undefined stands for `PROC_NULL`.
 */
export class Mailbox {
  private readonly worker: Worker;

  constructor(
    private readonly runtime: Runtime,
    private readonly team: Team,
  ) {
    this.worker = runtime.peers.worker;
  }

  send(
    call: ProgramCall,
    { bytes, stamp }: Payload,
    to: Destination | undefined,
    synchronous = false,
  ): Promise<void> {
    if (to === undefined) return this.nothing();
    for (const observer of this.runtime.messageObservers) observer();
    const tag = packTag(to.tag, this.team.members.rank, false, this.team.id);
    const request = this.worker.tags.send(this.endpoint(to.peer), bytes, tag, stamp, synchronous);
    return request ? this.complete(call, 'send', to, request) : this.nothing();
  }

  async receive(
    call: ProgramCall,
    target: Target,
    from: Envelope | undefined,
    signal?: AbortSignal,
  ): Promise<MessageStatus | NoMessage> {
    if (from === undefined) return this.nothing().then(() => NO_MESSAGE);
    this.checkNotAborted(call, signal);
    for (const observer of this.runtime.messageObservers) observer();
    const request = new Receive(this.worker, ...patternOf(from, this.team.id), target);
    this.expectFrom(from, request);
    this.worker.tags.post(request);
    await this.complete(call, 'receive', from, request, signal);
    const status = statusOf(request.message);
    target.filled?.(status.count);
    return status;
  }

  async probe(
    call: ProgramCall,
    from: Envelope | undefined,
    signal: AbortSignal | undefined,
  ): Promise<MessageStatus | NoMessage> {
    if (from === undefined) return this.nothing().then(() => NO_MESSAGE);
    this.checkNotAborted(call, signal);
    const request = new Probe(this.worker, ...patternOf(from, this.team.id));
    this.expectFrom(from, request);
    await this.complete(call, 'probe', from, request, signal);
    return statusOf(request.message as Summary);
  }

  /** Gives the event loop a turn first, or a loop around it would never see a message arrive. */
  async peek(from: Envelope | undefined): Promise<MessageStatus | NoMessage | undefined> {
    await this.runtime.clock.turn();
    if (from === undefined) return NO_MESSAGE;
    const message = this.worker.tags.unexpected.find(...patternOf(from, this.team.id));
    return message && statusOf(message);
  }

  /** Even a loop of calls that do nothing must let timers and messages through. */
  private nothing(): Promise<void> {
    return this.worker.pacer.turnIfDue() ?? Promise.resolve();
  }

  private endpoint(rank: number): Endpoint {
    return this.runtime.peers.endpoint(this.team.members.member(rank));
  }

  /** With an endpoint, the rank knows which link to poll, and hears if the peer is lost. */
  private expectFrom({ peer }: Envelope, request: Request<unknown>): void {
    if (peer !== undefined) request.link = this.endpoint(peer).connection.link;
  }

  private checkNotAborted(call: ProgramCall, signal: AbortSignal | undefined): void {
    const reason = signal && aborted({ signal });
    if (reason) throw this.located(call, reason);
  }

  private located({ name }: ProgramCall, cause: UcxError): UcxError {
    const where = `${name} on rank ${this.team.members.rank}`;
    return new UcxError(cause.status, `${where}: ${cause.message}`, { cause });
  }

  private async complete(
    call: ProgramCall,
    action: MessageWait['action'],
    { peer, tag }: Envelope,
    request: Request<unknown>,
    signal?: AbortSignal,
  ): Promise<void> {
    if (!request.done) this.worker.poller.pollFor(request);
    if (!request.done) await this.sleep({ call, action, peer, tag, request, signal });
    const turn = this.worker.pacer.turnIfDue();
    if (turn) await turn;
    const { error } = request;
    if (error === undefined) return;
    if (error === this.runtime.failure) throw error;
    if (error instanceof UsageError || error.status === Status.MESSAGE_TRUNCATED) {
      throw call.blame(error);
    }
    const failure = this.located(call, error);
    if (this.runtime.defers(failure))
      await this.runtime.waitFor(new Promise(() => undefined), call);
    throw failure;
  }

  private sleep(wait: MessageWait): Promise<void> {
    const { messageWaits } = this.runtime;
    messageWaits.add(wait);
    const settled = new Promise<void>((wake) => {
      wait.request.listener = {
        requestSettled(): void {
          messageWaits.delete(wait);
          wake();
        },
      };
    });
    cancelOnAbort(wait.request, wait);
    return this.runtime.waitFor(settled, wait.call, wait.request);
  }
}
