import type { Bootstrap } from '../mpi/bootstrap/bootstrap.js';
import type { BusinessCard } from '../mpi/bootstrap/launcher-protocol.js';
import { Communicator } from '../mpi/communicator.js';
import { findMismatch } from '../mpi/diagnosis/find-mismatch.js';
import { inspect } from '../mpi/diagnosis/inspect.js';
import type { JobState } from '../mpi/diagnosis/rank-state.js';
import { errorFor, StallAlarm, type Supervisor } from '../mpi/diagnosis/supervisor.js';
import { Watchdog, type Verdict, type WatchedJob } from '../mpi/diagnosis/watchdog.js';
import { nextTurn } from '../mpi/real-timers.js';
import { Runtime, type RuntimeOptions } from '../mpi/runtime.js';
import type { Topology } from '../ucg/topology.js';
import { UcxError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';
import { Gate } from './gate.js';
import { RankError } from './rank-error.js';
import { hasPendingRequests, RankScope } from './rank-scope.js';

const QUIET_MS = 1;
const FIRST_PAUSE_MS = 2;

export type RankProgram<Result> = (world: Communicator) => Result | Promise<Result>;

function onlyIf(isWell: Promise<boolean>): Promise<void> {
  return new Promise((resolve) => void isWell.then((well) => well && resolve()));
}

/** What a launcher does for ranks in processes, for ranks that share this one. */
export class InProcessJob implements WatchedJob {
  readonly runtimes: Runtime[] = [];
  readonly watchdog = new Watchdog(this, FIRST_PAUSE_MS);
  private readonly scopes: RankScope[];
  private readonly cards: BusinessCard[];
  private readonly start: Gate;
  private readonly finish: Gate;
  /** Opens when every program has ended, or breaks with the error that ends the run. */
  private readonly outcome: Gate;
  private blaming: Promise<void> | undefined = undefined;
  private killed: RankError | undefined = undefined;
  private readonly alarm = new StallAlarm(QUIET_MS, () =>
    this.killed ? this.fail(this.killed) : this.watchdog.stalled(),
  );

  private readonly supervisor: Supervisor = {
    sleeping: () => this.alarm.sleeping(),
    suspect: () => onlyIf(this.watchdog.compare()),
    leave: () => onlyIf(this.watchdog.clear()),
  };

  constructor(private readonly topology: Topology) {
    const { ranks } = topology.layout;
    this.scopes = Array.from({ length: ranks }, () => new RankScope());
    this.cards = new Array<BusinessCard>(ranks);
    this.start = new Gate(ranks);
    this.finish = new Gate(ranks);
    this.outcome = new Gate(ranks);
  }

  async join(optionsOf: (rank: number) => RuntimeOptions): Promise<void> {
    const joining = this.scopes.map(async (_, rank) => {
      try {
        const runtime = await Runtime.join(this.bootstrapOf(rank), optionsOf(rank));
        runtime.sleepers.notesOrigins = runtime.ledger.notesOrigins = true;
        this.runtimes[rank] = runtime;
      } catch (error) {
        this.start.break(error);
        throw error;
      }
    });
    for (const joined of await Promise.allSettled(joining)) {
      if (joined.status === 'rejected') throw joined.reason;
    }
  }

  /** Gives the ranks' results, or the first failure as soon as there is one. */
  async run<Result>(program: RankProgram<Result>): Promise<Result[]> {
    const results = new Array<Result>(this.scopes.length);
    this.scopes.forEach((scope, rank) => {
      const running = scope.run(() => this.awaitRankProgram(rank, program, results));
      void running.then(() => this.outcome.arrive());
    });
    await this.outcome.opened;
    return results;
  }

  /** The others go on until they notice, or can get no further. */
  kill(rank: number, cause: UcxError): void {
    this.killed ??= new RankError(rank, cause);
    this.watchdog.stop();
    this.scopes.forEach((scope) => scope.abandon());
    this.runtimes[rank].fail(cause);
    void this.runtimes[rank].close();
    this.alarm.sleeping();
  }

  fail(error: Error): void {
    this.outcome.break(this.killed ?? error);
  }

  /** Fails the calls of the ranks that are still running, and lets them unwind. */
  async release(reason: UcxError): Promise<void> {
    this.scopes.forEach((scope) => scope.abandon());
    this.runtimes.forEach((runtime) => runtime.fail(reason));
    await nextTurn();
  }

  async close(): Promise<void> {
    this.watchdog.stop();
    await Promise.all(this.runtimes.map((runtime) => runtime.close()));
  }

  inquire(detailed: boolean): Promise<JobState> {
    const hasRequests = hasPendingRequests();
    const isHeldUpBy = ({ stack = '' }): boolean => stack.includes(this.awaitRankProgram.name);
    return Promise.all(
      this.runtimes.map((runtime, rank) => {
        const busy = hasRequests || this.scopes[rank].busy;
        return inspect(runtime, { busy, isHeldUpBy }, detailed);
      }),
    );
  }

  end(verdict: Verdict): void {
    this.fail(errorFor(verdict));
  }

  warn(report: string): void {
    this.runtimes[0].engine.log.log('warn', report);
  }

  private async awaitRankProgram<Result>(
    rank: number,
    program: RankProgram<Result>,
    results: Result[],
  ): Promise<void> {
    const runtime = this.runtimes[rank];
    try {
      results[rank] = await program(new Communicator(runtime, runtime.world));
      await runtime.finalize();
    } catch (error) {
      if (!this.outcome.isBroken && rank !== this.killed?.rank) await this.blame(rank, error);
    }
  }

  /** A mismatch that has passed in silence so far may be why the rank saw wrong data. */
  private async blame(rank: number, thrown: unknown): Promise<void> {
    this.watchdog.stop();
    this.blaming ??= this.inquire(true).then((job) => {
      const report = findMismatch(job)?.report;
      this.fail(new RankError(rank, thrown, report && `Before that, ${report}`));
    });
    await this.blaming;
  }

  private bootstrapOf(rank: number): Bootstrap {
    const { cards, topology } = this;
    return {
      rank,
      size: cards.length,
      join: async (card) => {
        cards[rank] = card;
        await this.start.pass();
        return { cards, topology };
      },
      supervise: () => this.supervisor,
      finalize: () => this.finish.pass(),
      abort: (status) => {
        const error = new UcxError(Status.CANCELED, `rank ${rank} called abort(${status})`);
        this.fail(new RankError(rank, error));
        throw error;
      },
    };
  }
}
