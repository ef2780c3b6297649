import { packTag } from '../ucg/engine/tags.js';
import type { Team } from '../ucg/engine/team.js';
import type { Endpoint } from '../ucp/endpoint.js';
import type { Request } from '../ucp/request.js';
import type { Worker } from '../ucp/worker.js';
import { UcxError, UsageError } from '../ucs/errors.js';
import { patternOf, type Destination, type Envelope } from './envelope.js';
import { Probe, Receive } from './message-requests.js';
import {
  statusOf,
  type Landing,
  type MessageStatus,
  type Payload,
  type Summary,
} from './message.js';
import { nextTurn } from './real-timers.js';
import type { Runtime } from './runtime.js';

/** A point-to-point request that a call sleeps on. `peer` is a rank of `team`. */
export interface MessageWait extends Envelope {
  /** The call that the program made, such as `sendrecv`. */
  readonly call: string;
  readonly action: 'send' | 'receive' | 'probe';
  readonly team: Team;
  readonly request: Request<unknown>;
}

export interface Delivery {
  readonly status: MessageStatus;
  readonly bytes: Uint8Array;
}

/**
 * One communicator's point-to-point messages. Each method posts its request before it returns, so
 * messages match in the order of the calls.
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
    call: string,
    { bytes, stamp }: Payload,
    to: Destination,
    synchronous = false,
  ): Promise<void> {
    for (const observer of this.runtime.messageObservers) observer();
    const tag = packTag(to.tag, this.team.members.rank, false, this.team.id);
    const request = this.worker.tags.send(this.endpoint(to.peer), bytes, tag, stamp, synchronous);
    return this.complete(call, 'send', to, request);
  }

  async receive(call: string, landing: Landing, from: Envelope): Promise<Delivery> {
    for (const observer of this.runtime.messageObservers) observer();
    const request = new Receive(this.worker, ...patternOf(from, this.team.id), landing);
    this.expectFrom(from, request);
    this.worker.tags.post(request);
    await this.complete(call, 'receive', from, request);
    return { status: statusOf(request.message), bytes: request.buffer };
  }

  async probe(from: Envelope): Promise<MessageStatus> {
    const request = new Probe(this.worker, ...patternOf(from, this.team.id));
    this.expectFrom(from, request);
    await this.complete('probe', 'probe', from, request);
    return statusOf(request.message as Summary);
  }

  /** Gives the event loop a turn first, or a loop around it would never see a message arrive. */
  async peek(from: Envelope): Promise<MessageStatus | undefined> {
    await nextTurn();
    const message = this.worker.tags.unexpected.find(...patternOf(from, this.team.id));
    return message && statusOf(message);
  }

  private endpoint(rank: number): Endpoint {
    return this.runtime.peers.endpoint(this.team.members.member(rank));
  }

  /** With an endpoint, the rank knows which link to poll, and hears if the peer is lost. */
  private expectFrom({ peer }: Envelope, request: Request<unknown>): void {
    if (peer !== undefined) request.link = this.endpoint(peer).connection.link;
  }

  private async complete(
    call: string,
    action: MessageWait['action'],
    { peer, tag }: Envelope,
    request: Request<unknown>,
  ): Promise<void> {
    if (!request.done) this.worker.poller.pollFor(request);
    if (!request.done) await this.sleep({ call, action, peer, tag, team: this.team, request });
    const { error } = request;
    if (error === undefined) return;
    if (error instanceof UsageError || error === this.runtime.failure) throw error;
    const where = `${call} on rank ${this.team.members.rank}`;
    const failure = new UcxError(error.status, `${where}: ${error.message}`, { cause: error });
    if (this.runtime.defers(failure)) await this.runtime.waitFor(new Promise(() => undefined));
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
    return this.runtime.waitFor(settled, wait.request);
  }
}
