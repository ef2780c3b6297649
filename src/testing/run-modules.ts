import type { Communicator } from '../mpi/communicator.js';
import type { InitOptions } from '../mpi/init.js';
import { clearInterval, setInterval } from '../mpi/real-timers.js';
import { Gate } from './gate.js';
import { ExitError } from './rank-error.js';
import { runJob, type JobOptions, type JobRun } from './run-job.js';
import type { Seat } from './seat.js';
import { host } from './surroundings.js';

const LOOK_MS = 5;

/** What a rank's program has in place of a process. */
export interface RankProcess {
  readonly jobSize: number;
  exitCode: number | string | undefined;
  /** It has ended, and whatever its code still does no longer counts. */
  readonly isOver: boolean;
  readonly exitListeners: ((status: number) => void)[];
  exit(status?: number | string): never;
}

/** Evaluates one rank's copy of the program. */
export type RankModule = (
  rank: number,
  init: (options?: InitOptions) => Promise<Communicator>,
  process: RankProcess,
) => Promise<unknown>;

/** Like a process, a rank lives on after its module's last line, until it has nothing left to do. */
class Life implements RankProcess {
  exitCode: number | string | undefined = undefined;
  isOver = false;
  readonly exitListeners: ((status: number) => void)[] = [];
  readonly end = new Gate(1);
  private isEvaluated = false;
  private isAdmitted = false;
  private idleLooks = 0;

  constructor(
    private readonly seat: Seat,
    readonly jobSize: number,
  ) {}

  async evaluate(module: RankModule): Promise<void> {
    const { seat } = this;
    const init = (options?: InitOptions): Promise<Communicator> =>
      seat.init(options).finally(() => (this.isAdmitted = true));
    try {
      await module(seat.rank, init, this);
      this.isEvaluated = true;
    } catch (thrown) {
      this.close({ thrown });
    }
  }

  exit(status = this.exitCode): never {
    this.exitCode = status;
    this.leave();
    throw new ExitError('process.exit() was called');
  }

  endIfIdle(): void {
    if (this.isOver || !this.isEvaluated) return;
    this.idleLooks = this.isActive ? 0 : this.idleLooks + 1;
    if (this.idleLooks === 0) return;
    const isDone = this.seat.runtime?.isFinalizing || this.idleLooks * LOOK_MS > host.unseenWorkMs;
    if (isDone) this.leave();
  }

  close(fault?: { thrown: unknown }): void {
    if (this.isOver) return;
    this.isOver = true;
    this.seat.scope.abandon();
    this.seat.scope.sweep();
    if (fault) this.end.break(fault.thrown);
    else this.end.arrive();
  }

  private leave(): void {
    try {
      for (const listener of this.exitListeners.splice(0)) listener(Number(this.exitCode ?? 0));
      this.close(this.fault);
    } catch (thrown) {
      this.close({ thrown });
    }
  }

  private get isActive(): boolean {
    const { options, scope } = this.seat;
    if (options && !this.isAdmitted) return true;
    return this.seat.isInCall || scope.busy || host.hasPendingRequests();
  }

  /** What would be wrong with ending now. */
  private get fault(): { thrown: unknown } | undefined {
    const { options, runtime } = this.seat;
    const status = Number(this.exitCode ?? 0);
    if (status !== 0) return { thrown: new ExitError(`it exited with status ${status}`, status) };
    if (options === undefined || runtime?.isFinalizing) return undefined;
    return { thrown: new ExitError('it exited without calling finalize()') };
  }
}

/** Runs a program that calls `init` and `finalize` itself. Only wrong options make it reject. */
export async function runModules(options: JobOptions, module: RankModule): Promise<JobRun> {
  const lives = new Map<Seat, Life>();
  const looks = setInterval(() => lives.forEach((life) => life.endIfIdle()), LOOK_MS);
  try {
    return await runJob(options, {
      main(seat, size) {
        const life = new Life(seat, size);
        lives.set(seat, life);
        void life.evaluate(module);
        return life.end.opened;
      },
      onStray: (seat, thrown) => lives.get(seat)?.close({ thrown }),
    });
  } finally {
    clearInterval(looks);
    lives.forEach((life) => life.close());
  }
}
