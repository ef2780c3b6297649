import type { Link } from '../../transport/link.js';
import { bytesOf } from '../../ucp/data/bytes.js';
import type { Awaited } from '../../ucp/progress/poller.js';
import type { Request, RequestListener } from '../../ucp/request.js';
import { TagReceive } from '../../ucp/tag/tag-receive.js';
import { FULL_MASK } from '../../ucp/tag/tag.js';
import { messageOf, UcxError } from '../../ucs/errors.js';
import type { ListNode } from '../../ucs/linked-list.js';
import { Status } from '../../ucs/status.js';
import { describeAlgorithm } from '../algorithm.js';
import { isBatch, type Step, type Transfer } from '../steps.js';
import type { Plan, Script } from './plan.js';
import { stampOf } from './stamp.js';
import { packTag, unpackTag } from './tags.js';
import type { Team } from './team.js';
import { Workspace, type Invocation } from './workspace.js';

/** A transfer of the current step that did not end as it was posted. */
export interface Posted {
  readonly transfer: Transfer;
  readonly request: Request<unknown>;
}

function areSendsToOnePeer(a: Transfer, b: Transfer): boolean {
  return a?.kind === 'send' && b?.kind === 'send' && a.peer === b.peer;
}

/** One run of a collective on one rank: the interpreter that moves real data over UCP. */
export class Execution implements RequestListener, Awaited {
  done = false;
  error: Error | undefined = undefined;
  posted: Posted[] = [];
  readonly stamp: number;
  private unsettled = 0;
  private advancing = false;
  private amongWaiting: ListNode<Execution> | undefined = undefined;
  private wake: (() => void) | undefined = undefined;
  private readonly script: Script;
  private readonly workspace: Workspace;

  constructor(
    readonly team: Team,
    readonly sequence: number,
    readonly plan: Plan,
    readonly invocation: Invocation,
  ) {
    this.stamp = stampOf(invocation, plan.choice);
    this.script = plan.script(team.members.rank, team.topology);
    this.workspace = new Workspace(invocation, this.script.setup);
  }

  start(): void {
    const { engine, peers } = this.team;
    for (const observer of engine.observers) observer.started?.(this);
    this.advance();
    if (!this.done) peers.worker.poller.pollFor(this);
    if (!this.done) this.amongWaiting = engine.waiting.push(this);
  }

  /** Call it once. */
  completion(): Promise<void> {
    if (this.done) return this.error ? Promise.reject(this.error) : Promise.resolve();
    return new Promise((resolve, reject) => {
      this.wake = (): void => (this.error ? reject(this.error) : resolve());
    });
  }

  get link(): Link | undefined {
    for (const { request } of this.posted) if (!request.done) return request.link;
    return undefined;
  }

  requestSettled(request: Request<unknown>): void {
    this.check(request);
    if (--this.unsettled === 0) this.advance();
  }

  fail(error: Error): void {
    if (this.done) return;
    this.error = error;
    this.finish();
    const { tags } = this.team.peers.worker;
    for (const { request } of this.posted) if (request instanceof TagReceive) tags.cancel(request);
  }

  private advance(): void {
    if (this.advancing) return;
    this.advancing = true;
    try {
      while (this.unsettled === 0 && !this.done) {
        if (this.posted.length > 0) this.posted = [];
        const next = this.script.steps.next();
        if (next.done) {
          this.workspace.finish();
          this.finish();
        } else {
          for (const observer of this.team.engine.observers) observer.stepping?.(this, next.value);
          this.perform(next.value);
        }
      }
    } catch (cause) {
      this.fail(this.failure(Status.INVALID_PARAM, messageOf(cause), cause));
    }
    this.advancing = false;
  }

  private perform(step: Step): void {
    if (isBatch(step)) this.postAll(step);
    else if (step?.kind === 'reduce') this.workspace.reduce(step);
    else if (step?.kind === 'copy') this.workspace.copy(step);
    else if (step?.kind !== 'phase') this.post(step);
  }

  private postAll(transfers: readonly Transfer[]): void {
    for (let index = 0; index < transfers.length; index++) {
      const transfer = transfers[index];
      if (index + 1 < transfers.length && areSendsToOnePeer(transfer, transfers[index + 1])) {
        this.team.endpoint(this.checked(transfer.peer)).connection.link.channel?.expectMore?.();
      }
      this.post(transfer);
    }
  }

  private post(transfer: Transfer): void {
    if (this.done) return;
    const request = this.requestFor(transfer);
    if (request.done) return this.check(request, transfer);
    request.listener = this;
    this.unsettled++;
    this.posted.push({ transfer, request });
  }

  private requestFor(transfer: Transfer): Request<unknown> {
    switch (transfer?.kind) {
      case 'send':
        return this.send(transfer.peer, this.workspace.bytesToRead(transfer.region));
      case 'recv':
        return this.receive(transfer.peer, this.workspace.bytesToWrite(transfer.region));
      case 'sendValues':
        return this.send(transfer.peer, bytesOf(transfer.values));
      case 'recvValues':
        return this.receive(transfer.peer, bytesOf(transfer.values));
      default:
        throw new Error('it yields something that is no step; a building block needs yield*');
    }
  }

  private send(peer: number, data: Uint8Array): Request {
    const { team } = this;
    const { rank } = team.members;
    if (team.engine.log.shows('trace')) {
      team.engine.log.log('trace', `rank ${rank} sends ${data.length} bytes to rank ${peer}`);
    }
    const tag = packTag(this.sequence, rank, true, team.id);
    const endpoint = team.endpoint(this.checked(peer));
    return endpoint.worker.tags.send(endpoint, data, tag, this.stamp, false, team.rendezvousBytes);
  }

  private receive(peer: number, room: Uint8Array): TagReceive {
    const { team } = this;
    const { link } = team.endpoint(this.checked(peer)).connection;
    const tag = packTag(this.sequence, peer, true, team.id);
    const request = team.peers.worker.tags.receive(room, tag, FULL_MASK);
    request.link = link;
    return request;
  }

  private checked(peer: number): number {
    const { size } = this.team.members;
    if (Number.isInteger(peer) && peer >= 0 && peer < size) return peer;
    throw new Error(`it names rank ${peer}, but the ranks are 0 to ${size - 1}`);
  }

  private check(request: Request<unknown>, transfer?: Transfer): void {
    const { error } = request;
    const arrived = error === undefined || error.status === Status.MESSAGE_TRUNCATED;
    if (arrived && request instanceof TagReceive) {
      const fits = request.stamp === this.stamp && request.length === request.buffer.length;
      if (!fits) this.dispute(request);
    } else if (error && !this.done) {
      transfer ??= this.posted.find((each) => each.request === request)?.transfer;
      const problem = `a transfer with rank ${transfer?.peer} failed: ${error.message}`;
      const failure = this.failure(error.status, problem, error);
      if (this.team.engine.defers(failure)) this.unsettled++;
      else this.fail(failure);
    }
  }

  /** Stops for good, while the engine's owner finds out what the sender is doing. */
  private dispute({ tag, stamp, length, buffer }: TagReceive): void {
    const sender = `rank ${unpackTag(tag).sender}`;
    const wrongLength = `${sender} sent ${length} bytes where ${buffer.length} were expected`;
    const otherCall = `${sender} disagrees on the collective, count, type, operation, root or settings`;
    const error =
      stamp === this.stamp
        ? this.failure(Status.MESSAGE_TRUNCATED, wrongLength)
        : this.failure(Status.INVALID_PARAM, otherCall);
    this.unsettled++;
    this.team.engine.onDispute(this, error);
  }

  private failure(status: Status, problem: string, cause?: unknown): UcxError {
    const where = `${describeAlgorithm(this.plan.choice.algorithm)} on rank ${this.team.members.rank}`;
    const { caller } = this.invocation;
    const message = `${caller ? `${caller}, in ` : ''}${where}: ${problem}`;
    return new UcxError(status, message, cause === undefined ? {} : { cause });
  }

  private finish(): void {
    const { engine } = this.team;
    this.done = true;
    if (this.amongWaiting) engine.waiting.remove(this.amongWaiting);
    for (const observer of engine.observers) observer.finished?.(this);
    this.wake?.();
  }
}
