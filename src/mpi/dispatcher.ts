import type { Plan } from '../ucg/engine/plan.js';
import type { Team } from '../ucg/engine/team.js';
import type { Invocation } from '../ucg/engine/workspace.js';
import { UsageError } from '../ucs/errors.js';
import { callerOf, type AnyFunction } from './diagnosis/call-site.js';
import { claimOf } from './diagnosis/footprint.js';
import type { Account } from './diagnosis/ledger.js';
import { ProgramCall } from './program-call.js';
import type { Runtime } from './runtime.js';
import type { Staged } from './strided.js';

export type RunCollective = (invocation: Invocation) => Promise<void>;

/** A call that is made of collectives, one after another: first some lengths, say, then the data. */
export type Series<Result> = (run: RunCollective) => Promise<Result>;

/** What a persistent collective keeps from one start to the next. */
export interface Prepared {
  readonly plan: Plan;
  readonly label: number;
  readonly account: Account;
}

/** The way in for a communicator's calls. It starts collectives in order and puts names on errors. */
export class Dispatcher {
  freed = false;
  /**
   * Whether a series is running. The collectives called after it are held back, since they would
   * come between its steps at different points on different ranks.
   */
  private inSeries = false;
  private readonly held: (() => void)[] = [];

  /** @param communicator has a method for the name of each call */
  constructor(
    readonly runtime: Runtime,
    readonly team: Team,
    private readonly communicator: object,
  ) {}

  /**
   * Every call of the program passes through here.
   *
   * @param begin throws if the arguments are wrong
   * @param method the function that the program called, if it is not the communicator's
   */
  attempt<Result>(
    name: string,
    begin: (call: ProgramCall) => Promise<Result>,
    method?: AnyFunction,
  ): Promise<Result> {
    const { runtime } = this;
    const { watch, clock } = runtime;
    clock.calling?.();
    const isNoted = watch.isOn || runtime.notesOrigins;
    const origin = isNoted ? callerOf(method ?? this.methodFor(name)) : undefined;
    const call = new ProgramCall(name, this.team, watch.isOn, origin);
    try {
      this.checkUsable();
      const outcome = begin(call);
      call.promise = call.isWatched ? watch.follow(call, outcome) : outcome;
    } catch (error) {
      call.promise = Promise.reject(this.refusal(name, error, method));
      if (runtime.isAbandoned) call.hush();
    }
    clock.returned?.();
    return call.promise as Promise<Result>;
  }

  /** It may be called again, and gives the same promise, so only the first call is watched. */
  finalize(): Promise<void> {
    const { runtime } = this;
    if (runtime.isFinalizing) return runtime.finalize();
    const call = new ProgramCall('finalize', this.team, true, callerOf(this.methodFor('finalize')));
    return runtime.watch.expectAwait(call, runtime.finalize());
  }

  /** For a call that gives its result at once. */
  answer<Result>(name: string, work: () => Result, method?: AnyFunction): Result {
    try {
      return work();
    } catch (error) {
      throw this.refusal(name, error, method);
    }
  }

  collective(name: string, describe: () => Staged): Promise<void> {
    return this.attempt(name, (call) => this.launch(call, describe()));
  }

  series<Result>(name: string, describe: () => Series<Result>): Promise<Result> {
    return this.attempt(name, (call) => {
      const series = describe();
      const begin = (): Promise<Result> => this.runSeries(call, series);
      return this.inSeries ? this.hold(call, begin) : this.sleep(call, begin());
    });
  }

  /** A prepared collective has a label of its own, so it need not wait for its turn. */
  launch(call: ProgramCall, invocation: Staged, prepared?: Prepared): Promise<void> {
    const { stage } = invocation;
    if (call.isWatched) call.claim = stage?.claim() ?? claimOf(invocation, this.team.members.rank);
    stage?.before();
    const outcome =
      this.inSeries && prepared === undefined
        ? this.hold(call, async () => this.start(call, invocation))
        : this.start(call, invocation, prepared);
    return stage ? outcome.then(() => stage.after()) : outcome;
  }

  checkUsable(): void {
    this.runtime.checkUsable();
    if (this.freed) throw new UsageError('this communicator has been freed');
  }

  /** For an error in a call that has not yet returned. Its stack starts at the program's line. */
  refusal(name: string, error: unknown, method = this.methodFor(name)): unknown {
    if (!this.isMistake(error)) return error;
    const blamed = new ProgramCall(name, this.team, false, callerOf(method)).blame(error);
    Error.captureStackTrace?.(blamed, method);
    return blamed;
  }

  private methodFor(name: string): AnyFunction {
    return (this.communicator as Record<string, AnyFunction>)[name];
  }

  /** An error that ended the whole job stays as it is. */
  private isMistake(error: unknown): error is UsageError {
    return error instanceof UsageError && error !== this.runtime.failure;
  }

  private start(call: ProgramCall, invocation: Invocation, prepared?: Prepared): Promise<void> {
    const { runtime } = this;
    if (runtime.failure) throw runtime.failure;
    const renamed = call.name !== invocation.call.collective;
    const named = renamed ? { ...invocation, caller: call.name } : invocation;
    runtime.ledger.expect(call.origin, prepared?.account);
    const execution = this.team.start(named, prepared?.plan, prepared?.label);
    if (!execution.done) return runtime.sleep(execution, call, execution);
    if (execution.error) return Promise.reject(execution.error);
    return this.team.peers.worker.pacer.turnIfDue() ?? Promise.resolve();
  }

  private hold<Result>(call: ProgramCall, begin: () => Promise<Result>): Promise<Result> {
    const outcome = new Promise<Result>((resolve) => this.held.push(() => resolve(begin())));
    return this.sleep(call, outcome);
  }

  private async sleep<Result>(call: ProgramCall, outcome: Promise<Result>): Promise<Result> {
    try {
      return await this.runtime.waitFor(outcome, call);
    } catch (error) {
      throw this.isMistake(error) ? call.blame(error) : error;
    }
  }

  private async runSeries<Result>(call: ProgramCall, series: Series<Result>): Promise<Result> {
    this.inSeries = true;
    try {
      return await series((invocation) => this.start(call, invocation));
    } finally {
      this.inSeries = false;
      while (!this.inSeries && this.held.length > 0) this.held.shift()?.();
    }
  }
}
