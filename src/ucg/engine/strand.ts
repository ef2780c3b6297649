import type { Request, RequestListener } from '../../ucp/request.js';
import { FULL_MASK } from '../../ucp/tag/tag.js';
import type { Transfer } from '../steps.js';
import type { Execution } from './execution.js';
import type { Message, Routine } from './instructions.js';
import { packTag } from './tags.js';

/** A transfer that did not end as it was posted. */
export interface Posted {
  readonly transfer: Transfer;
  readonly request: Request<unknown>;
}

/** Carries out one routine's instructions. An execution has one, and more in a `sideBySide`. */
export class Strand implements RequestListener {
  /** The transfers that the next pause waits for. */
  awaited: Posted[] = [];
  /** Those that have been started, and not yet claimed. */
  unclaimed: Map<Transfer, Posted> | undefined = undefined;
  forked: Strand[] | undefined = undefined;
  private counter = 0;
  private unsettled = 0;
  private advancing = false;

  constructor(
    private readonly execution: Execution,
    private readonly routine: Routine,
    private readonly parent: Strand | undefined,
  ) {}

  /** Runs until it has to wait, or the execution is over. */
  advance(): void {
    if (this.advancing) return;
    this.advancing = true;
    try {
      this.replay();
    } catch (cause) {
      this.execution.failInStep(cause);
    }
    this.advancing = false;
  }

  requestSettled(request: Request<unknown>): void {
    this.execution.check(request);
    if (--this.unsettled === 0) this.advance();
  }

  private replay(): void {
    const { execution, routine } = this;
    const { instructions } = routine;
    const { workspace } = execution;
    while (!execution.halted) {
      if (this.counter === instructions.length) {
        if (!execution.keepsInstructions) this.counter = instructions.length = 0;
        routine.extend();
      }
      const instruction = instructions[this.counter++];
      switch (instruction.kind) {
        case 'step':
          if (execution.isStepWatched) execution.announce(instruction.step, routine.strand);
          break;
        case 'send':
        case 'recv':
          this.post(instruction);
          break;
        case 'pause':
          if (this.unsettled > 0) return void this.counter--;
          if (this.awaited.length > 0) this.awaited = [];
          break;
        case 'reduce':
          workspace.reduce(instruction.left, instruction.right, instruction.into);
          break;
        case 'copy':
          workspace.bytesAt(instruction.into).set(workspace.bytesAt(instruction.from));
          break;
        case 'claim':
          instruction.transfers.forEach(this.claim, this);
          break;
        case 'fork':
          this.fork(instruction.routines);
          break;
        case 'end':
          return this.parent ? this.rejoin(this.parent) : execution.succeed();
      }
    }
  }

  private post({ kind, transfer, endpoint, lane, place, values, blocks }: Message): void {
    const { execution } = this;
    const { team } = execution;
    const bytes = place ? execution.workspace.bytesAt(place) : (values as Uint8Array);
    const tag = packTag(execution.sequence, lane, true, team.id);
    const { tags } = endpoint.worker;
    let request: Request<unknown>;
    if (kind === 'send') {
      if (team.logsSends) team.logSend(transfer.peer, bytes.length);
      request = tags.send(endpoint, bytes, tag, execution.stamp, false, team.rendezvousBytes);
    } else {
      request = tags.receive(bytes, tag, FULL_MASK);
      request.link = endpoint.connection.link;
    }
    if (request.done) return execution.check(request, transfer);
    if (blocks) return this.waitFor({ transfer, request });
    request.listener = execution;
    (this.unclaimed ??= new Map()).set(transfer, { transfer, request });
  }

  private waitFor(posted: Posted): void {
    posted.request.listener = this;
    this.unsettled++;
    this.awaited.push(posted);
  }

  private claim(transfer: Transfer): void {
    const posted = this.unclaimed?.get(transfer);
    this.unclaimed?.delete(transfer);
    if (posted?.request.done === false) this.waitFor(posted);
  }

  private rejoin(parent: Strand): void {
    const { execution, routine } = this;
    for (const each of execution.team.engine.observers)
      each.strandEnded?.(execution, routine.strand);
    if (--parent.unsettled === 0) parent.advance();
  }

  private fork(routines: readonly Routine[]): void {
    this.unsettled += routines.length;
    this.forked = routines.map((routine) => new Strand(this.execution, routine, this));
    for (const strand of this.forked) strand.advance();
  }
}
