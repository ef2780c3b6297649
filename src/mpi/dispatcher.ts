import type { Plan } from '../ucg/engine/plan.js';
import type { Team } from '../ucg/engine/team.js';
import type { Invocation } from '../ucg/engine/workspace.js';
import { UsageError } from '../ucs/errors.js';
import { NotABufferError } from './arguments.js';
import type { Runtime } from './runtime.js';

export type RunCollective = (invocation: Invocation) => Promise<void>;

/** A call that is made of collectives, one after another: first some lengths, say, then the data. */
export type Series<Result> = (run: RunCollective) => Promise<Result>;

/** The calls that have a twin for plain values: `gatherValue` for `gather` and `gatherv`. */
const VALUE_CALL = /^(send|recv|bcast|(?:all)?(?:reduce|gather)|scatter)v?$/;

function plainValueHint(name: string): string {
  const stem = VALUE_CALL.exec(name)?.[1];
  const convert = 'Float64Array.from(list) makes one';
  return stem ? `${convert}, and ${stem}Value takes plain numbers, arrays and objects` : convert;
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

  constructor(
    private readonly runtime: Runtime,
    readonly team: Team,
  ) {}

  collective(name: string, describe: () => Invocation, plan?: Plan): Promise<void> {
    try {
      this.checkUsable();
      const invocation = describe();
      return this.inSeries
        ? this.startLater(name, invocation, plan)
        : this.start(name, invocation, plan);
    } catch (error) {
      return Promise.reject(this.named(name, error));
    }
  }

  series<Result>(name: string, describe: () => Series<Result>): Promise<Result> {
    return this.attempt(name, () => {
      const series = describe();
      const begin = (): Promise<Result> => this.runSeries(name, series);
      return this.inSeries ? this.hold(begin) : this.runtime.waitFor(begin());
    });
  }

  async attempt<Result>(name: string, call: () => Promise<Result>): Promise<Result> {
    try {
      this.checkUsable();
      return await call();
    } catch (error) {
      throw this.named(name, error);
    }
  }

  checkUsable(): void {
    this.runtime.checkUsable();
    if (this.freed) throw new UsageError('this communicator has been freed');
  }

  /** Says which call a mistake was made in. An error that ended the whole job stays as it is. */
  named(name: string, error: unknown): unknown {
    if (!(error instanceof UsageError) || error === this.runtime.failure) return error;
    const hint = error instanceof NotABufferError ? `; ${plainValueHint(name)}` : '';
    return new UsageError(`${name} on rank ${this.team.members.rank}: ${error.message}${hint}`);
  }

  private start(name: string, invocation: Invocation, plan?: Plan): Promise<void> {
    if (this.runtime.failure) throw this.runtime.failure;
    const renamed = name !== invocation.call.collective;
    const execution = this.team.start(renamed ? { ...invocation, caller: name } : invocation, plan);
    const completion = execution.completion();
    return execution.done ? completion : this.runtime.waitFor(completion, execution);
  }

  private startLater(name: string, invocation: Invocation, plan?: Plan): Promise<void> {
    return this.attempt(name, () => this.hold(async () => this.start(name, invocation, plan)));
  }

  private hold<Result>(begin: () => Promise<Result>): Promise<Result> {
    const outcome = new Promise<Result>((resolve) => this.held.push(() => resolve(begin())));
    return this.runtime.waitFor(outcome);
  }

  private async runSeries<Result>(name: string, series: Series<Result>): Promise<Result> {
    this.inSeries = true;
    try {
      return await series((invocation) => this.start(name, invocation));
    } finally {
      this.inSeries = false;
      while (!this.inSeries && this.held.length > 0) this.held.shift()?.();
    }
  }
}
