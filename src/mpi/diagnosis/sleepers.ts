import type { Team } from '../../ucg/engine/team.js';
import { LinkedList } from '../../ucs/linked-list.js';
import type { KeepAlive } from '../keep-alive.js';
import type { ProgramCall } from '../program-call.js';
import { captureStack, type Stack } from './call-site.js';

/** Enough to get to the top of any likely program. */
const ALL_FRAMES = 200;

/** What a call can sleep on. */
export interface Operation<Result> {
  readonly done: boolean;
  /** It calls this as it ends. */
  wake: (() => void) | undefined;
  /** Once it is done: gives its result, or throws its error. */
  outcome(): Result;
}

export function operationOf<Result>(promise: Promise<Result>): Operation<Result> {
  const operation = { done: false, wake: undefined } as Operation<Result>;
  const end = (outcome: () => Result): void =>
    Object.assign(operation, { done: true, outcome }).wake?.();
  promise.then(
    (result) => end(() => result),
    (error: unknown) =>
      end(() => {
        throw error;
      }),
  );
  return operation;
}

/** A call that has had to wait. */
interface Sleeper {
  readonly operation: Operation<unknown>;
  readonly call: ProgramCall | undefined;
  /** The execution or request that it waits for, if there is just one. */
  readonly subject: object | undefined;
  /** Who was awaiting the call at the last roll call. */
  awaiters: Stack | undefined;
  /** Tells those who wait for the call to be over, beside its own caller. */
  woken: (() => void) | undefined;
}

function waking(sleeper: Sleeper): Promise<void> {
  const { woken } = sleeper;
  return new Promise((resolve) => {
    sleeper.woken = (): void => {
      woken?.();
      resolve();
    };
  });
}

/** The calls that one rank is waiting in. */
export class Sleepers {
  readonly all = new LinkedList<Sleeper>();
  private failure: Error | undefined = undefined;

  constructor(private readonly keepAlive: KeepAlive) {}

  async sleep<Result>(
    operation: Operation<Result>,
    call: ProgramCall | undefined,
    subject: object | undefined,
    woken: (() => void) | undefined,
  ): Promise<Result> {
    const { all } = this;
    const sleeper: Sleeper = { operation, call, subject, awaiters: undefined, woken };
    const node = all.push(sleeper);
    this.keepAlive.hold();
    while (!operation.done && this.failure === undefined) {
      await new Promise<void>((wake) => (operation.wake = wake));
      if (!operation.done) sleeper.awaiters = captureStack(captureStack, ALL_FRAMES);
    }
    sleeper.woken?.();
    all.remove(node);
    this.keepAlive.release();
    if (!operation.done) throw this.failure;
    return operation.outcome();
  }

  /** Resolves when the calls that are asleep now have woken: all of them, or one team's. */
  allWoken(team?: Team): Promise<unknown> {
    const sleepers = [...this.all].filter(({ call }) => team === undefined || call?.team === team);
    return Promise.all(sleepers.map(waking));
  }

  /** Whether the call that gave the program this promise is asleep. */
  hasCallWith(promise: unknown): boolean {
    for (const { call } of this.all) if (call?.promise === promise) return true;
    return false;
  }

  /**
   * Wakes each call for a moment. A stack that is taken then lists the functions that await the
   * call, with their lines, so nothing has to be noted while all goes well.
   */
  async rollCall(): Promise<void> {
    for (const { operation } of this.all) operation.wake?.();
    await Promise.resolve();
  }

  failAll(error: Error): void {
    this.failure ??= error;
    for (const { operation } of this.all) operation.wake?.();
  }
}
