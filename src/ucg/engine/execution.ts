import type { Link } from '../../transport/link.js';
import type { Awaited } from '../../ucp/progress/poller.js';
import type { Request, RequestListener } from '../../ucp/request.js';
import { TagReceive } from '../../ucp/tag/tag-receive.js';
import { messageOf, UcxError } from '../../ucs/errors.js';
import type { ListNode } from '../../ucs/linked-list.js';
import { Status } from '../../ucs/status.js';
import { describeAlgorithm } from '../algorithm.js';
import type { Copy, Transfer } from '../steps.js';
import type { Compiler } from './compiler.js';
import type { Plan } from './plan.js';
import { Strand, type Posted } from './strand.js';
import { senderOf, unpackTag } from './tags.js';
import type { Team } from './team.js';
import { Workspace, type Invocation } from './workspace.js';

function familyOf(strand: Strand): Strand[] {
  return [strand, ...(strand.forked ?? []).flatMap(familyOf)];
}

/** One run of a collective on one rank: the interpreter that moves real data over UCP. */
export class Execution implements RequestListener, Awaited {
  done = false;
  /** No further instruction runs: it is done, or someone is about to fail it. */
  halted = false;
  error: Error | undefined = undefined;
  /** Called as it ends. */
  wake: (() => void) | undefined = undefined;
  readonly stamp: number;
  readonly workspace: Workspace;
  readonly keepsInstructions: boolean;
  private readonly routine: Compiler;
  private readonly main: Strand;
  private amongWaiting: ListNode<Execution> | undefined = undefined;

  constructor(
    readonly team: Team,
    readonly sequence: number,
    readonly plan: Plan,
    readonly invocation: Invocation,
  ) {
    this.stamp = plan.stampFor(invocation);
    this.workspace = new Workspace(invocation);
    this.keepsInstructions = plan.isReused;
    this.routine = plan.routine ?? plan.compile(team);
    this.main = new Strand(this, this.routine, undefined);
  }

  start(): void {
    const { engine, peers } = this.team;
    const { observers } = engine;
    for (let index = 0; index < observers.length; index++) observers[index].started?.(this);
    this.main.advance();
    if (!this.done) peers.worker.poller.pollFor(this);
    if (!this.done) this.amongWaiting = engine.waiting.push(this);
  }

  /** Once it is done, this throws if it has failed. */
  outcome(): void {
    if (this.error) throw this.error;
  }

  /** The transfers that it is held up by, and some that have just ended. */
  get posted(): readonly Posted[] {
    const { main } = this;
    return main.forked ? familyOf(main).flatMap(({ awaited }) => awaited) : main.awaited;
  }

  get setup(): Copy | undefined {
    return this.routine.setup;
  }

  get link(): Link | undefined {
    const { posted } = this;
    for (let index = 0; index < posted.length; index++) {
      if (!posted[index].request.done) return posted[index].request.link;
    }
    return undefined;
  }

  /** A transfer has ended that no strand is waiting for yet. */
  requestSettled(request: Request<unknown>): void {
    this.check(request);
  }

  /** Halts unless the request, which has ended, moved just what the plan says. */
  check(request: Request<unknown>, transfer?: Transfer): void {
    const { error } = request;
    const arrived = error === undefined || error.status === Status.MESSAGE_TRUNCATED;
    if (arrived && request instanceof TagReceive) {
      const fits = request.stamp === this.stamp && request.length === request.buffer.length;
      if (!fits) this.dispute(request);
    } else if (error && !this.done) {
      transfer ??= this.inFlight().find((each) => each.request === request)?.transfer;
      const problem = `a transfer with rank ${transfer?.peer} failed: ${error.message}`;
      const failure = this.failure(error.status, problem, error);
      this.halted = true;
      if (!this.team.engine.defers(failure)) this.fail(failure);
    }
  }

  succeed(): void {
    const { plan, routine } = this;
    if (this.keepsInstructions && !plan.routine && routine.isRepeatable) plan.routine = routine;
    this.workspace.release();
    this.finish();
  }

  failInStep(cause: unknown): void {
    this.fail(this.failure(Status.INVALID_PARAM, messageOf(cause), cause));
  }

  fail(error: Error): void {
    if (this.done) return;
    this.error = error;
    this.finish();
    const { tags } = this.team.peers.worker;
    const reason = new UcxError(Status.CANCELED, 'its collective has failed');
    for (const { request } of this.inFlight()) {
      if (request instanceof TagReceive) tags.cancel(request, reason);
      // The caller has its buffers back, so no transfer may go on using them.
      request.settle(reason);
    }
  }

  private inFlight(): Posted[] {
    const ofStrand = ({ awaited, unclaimed }: Strand): Posted[] =>
      awaited.concat([...(unclaimed?.values() ?? [])]);
    return familyOf(this.main).flatMap(ofStrand);
  }

  /** Stops for good, while the engine's owner finds out what the sender is doing. */
  private dispute({ tag, stamp, length, buffer }: TagReceive): void {
    const sender = `rank ${senderOf(unpackTag(tag).sender, this.team.members.size)}`;
    const wrongLength = `${sender} sent ${length} bytes where ${buffer.length} were expected`;
    const otherCall = `${sender} disagrees on the collective, count, type, operation, root or settings`;
    const error =
      stamp === this.stamp
        ? this.failure(Status.MESSAGE_TRUNCATED, wrongLength)
        : this.failure(Status.INVALID_PARAM, otherCall);
    this.halted = true;
    this.team.engine.onDispute(this, error);
  }

  private failure(status: Status, problem: string, cause?: unknown): UcxError {
    const where = `${describeAlgorithm(this.plan.choice.algorithm)} on rank ${this.team.members.rank}`;
    const { caller } = this.invocation;
    const message = `${caller ? `${caller}, in ` : ''}${where}: ${problem}`;
    return new UcxError(status, message, cause === undefined ? {} : { cause });
  }

  private finish(): void {
    const { waiting, observers } = this.team.engine;
    this.done = this.halted = true;
    if (this.amongWaiting) waiting.remove(this.amongWaiting);
    for (let index = 0; index < observers.length; index++) observers[index].finished?.(this);
    this.wake?.();
  }
}
