import type { Team } from '../../ucg/engine/team.js';
import { LinkedList } from '../../ucs/linked-list.js';
import { LONGEST_TIMER_MS } from '../../ucs/settings.js';
import type { ProgramCall } from '../program-call.js';
import { clearInterval, inBackground, setInterval } from '../real-timers.js';
import { captureStack, type Stack } from './call-site.js';

/** Enough to get to the top of any likely program. */
const ALL_FRAMES = 200;

/** A call that has had to wait. */
class Sleeper {
  over = false;
  /** Who was awaiting the call at the last roll call. */
  awaiters: Stack | undefined = undefined;
  wake: (() => void) | undefined = undefined;

  /** @param subject the execution or request that it waits for, if there is just one */
  constructor(
    readonly operation: Promise<unknown>,
    readonly call: ProgramCall | undefined,
    readonly subject: object | undefined,
  ) {
    const end = (): void => {
      this.over = true;
      this.wake?.();
    };
    operation.then(end, end);
  }
}

/** The calls that one rank is waiting in. */
export class Sleepers {
  readonly all = new LinkedList<Sleeper>();
  private failure: Error | undefined = undefined;
  /** Holds Node open only while a call waits, so that a rank that forgets `finalize` exits. */
  private readonly keepAlive = inBackground(setInterval(() => undefined, LONGEST_TIMER_MS));

  async waitFor<Result>(
    operation: Promise<Result>,
    call: ProgramCall | undefined,
    subject: object | undefined,
    woken: (() => void) | undefined,
  ): Promise<Result> {
    const sleeper = new Sleeper(operation, call, subject);
    const node = this.all.push(sleeper);
    if (this.all.size === 1) this.keepAlive.ref?.();
    while (this.failure === undefined) {
      await new Promise<void>((wake) => (sleeper.wake = wake));
      if (sleeper.over) break;
      sleeper.awaiters = captureStack(captureStack, ALL_FRAMES);
    }
    woken?.();
    this.all.remove(node);
    if (this.all.size === 0) this.keepAlive.unref?.();
    if (!sleeper.over) throw this.failure;
    return await operation;
  }

  operationsOf(team: Team): Promise<unknown>[] {
    return [...this.all]
      .filter(({ call }) => call?.team === team)
      .map(({ operation }) => operation);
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
    for (const sleeper of this.all) sleeper.wake?.();
    await Promise.resolve();
  }

  failAll(error: Error): void {
    this.failure ??= error;
    for (const sleeper of this.all) sleeper.wake?.();
  }

  close(): void {
    clearInterval(this.keepAlive);
  }
}
