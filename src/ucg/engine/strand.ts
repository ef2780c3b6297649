import type { Request, RequestListener } from '../../ucp/request.js';
import { FULL_MASK } from '../../ucp/tag/tag.js';
import type { Step, Transfer } from '../steps.js';
import type { Execution } from './execution.js';
import type { Instruction, Message, Routine } from './instructions.js';
import { packTag } from './tags.js';
import type { Workspace } from './workspace.js';

/** A transfer that did not end as it was posted. */
export interface Posted {
  readonly transfer: Transfer;
  readonly request: Request<unknown>;
}

/** Carries out one routine's instructions. An execution has one, and more in a `sideBySide`. */
export class Strand implements RequestListener {
  readonly workspace: Workspace;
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
  ) {
    this.workspace = execution.workspace;
  }

  /** Runs until it has to wait, or the execution is over. */
  advance(): void {
    if (this.advancing) return;
    this.advancing = true;
    const { execution } = this;
    const { instructions } = this.routine;
    try {
      while (!execution.halted && !(instructions[this.counter] ?? this.compileNext())(this)) {
        this.counter++;
      }
    } catch (cause) {
      execution.failInStep(cause);
    }
    this.advancing = false;
  }

  requestSettled(request: Request<unknown>): void {
    this.execution.check(request);
    if (--this.unsettled === 0) this.advance();
  }

  announce(step: Step): void {
    const { execution, routine } = this;
    for (const each of execution.team.engine.observers)
      each.stepping?.(execution, step, routine.strand);
  }

  send(message: Message): void {
    const { team, sequence, stamp } = this.execution;
    const { endpoint, lane, place } = message;
    const data = place ? this.workspace.bytesAt(place) : (message.values as Uint8Array);
    const tag = packTag(sequence, lane, true, team.id);
    if (team.logsSends) team.logSend(message.transfer.peer, data.length);
    const request = endpoint.worker.tags.send(
      endpoint,
      data,
      tag,
      stamp,
      false,
      team.rendezvousBytes,
    );
    if (request) this.follow(message, request);
  }

  receive(message: Message): void {
    const { team, sequence } = this.execution;
    const { endpoint, lane, place } = message;
    const room = place ? this.workspace.bytesAt(place) : (message.values as Uint8Array);
    const tag = packTag(sequence, lane, true, team.id);
    const request = endpoint.worker.tags.receive(room, tag, FULL_MASK);
    request.link = endpoint.connection.link;
    this.follow(message, request);
  }

  /** From now on a pause waits for these started transfers too. */
  claim(transfers: readonly Transfer[]): void {
    for (const transfer of transfers) {
      const posted = this.unclaimed?.get(transfer);
      this.unclaimed?.delete(transfer);
      if (posted?.request.done === false) this.waitFor(posted);
    }
  }

  fork(routines: readonly Routine[]): void {
    this.unsettled += routines.length;
    this.forked = routines.map((routine) => new Strand(this.execution, routine, this));
    for (const strand of this.forked) strand.advance();
  }

  /** True while something that was posted, claimed or forked has not ended. */
  pause(): boolean {
    if (this.unsettled > 0) return true;
    this.awaited = [];
    return false;
  }

  end(): true {
    const { execution, routine, parent } = this;
    if (parent === undefined) {
      execution.succeed();
    } else {
      for (const each of execution.team.engine.observers)
        each.strandEnded?.(execution, routine.strand);
      if (--parent.unsettled === 0) parent.advance();
    }
    return true;
  }

  private compileNext(): Instruction {
    const { routine } = this;
    const { instructions } = routine;
    if (!this.execution.keepsInstructions) this.counter = instructions.length = 0;
    while (this.counter === instructions.length) routine.extend();
    return instructions[this.counter];
  }

  private follow({ transfer, blocks }: Message, request: Request<unknown>): void {
    if (request.done) return this.execution.check(request, transfer);
    if (blocks) return this.waitFor({ transfer, request });
    request.listener = this.execution;
    (this.unclaimed ??= new Map()).set(transfer, { transfer, request });
  }

  private waitFor(posted: Posted): void {
    posted.request.listener = this;
    this.unsettled++;
    this.awaited.push(posted);
  }
}
