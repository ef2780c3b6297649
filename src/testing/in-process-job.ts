import type { Bootstrap } from '../mpi/bootstrap/bootstrap.js';
import type { BusinessCard } from '../mpi/bootstrap/launcher-protocol.js';
import { lineIn, type Stack } from '../mpi/diagnosis/call-site.js';
import { findMismatch } from '../mpi/diagnosis/find-mismatch.js';
import { inspect, type Program } from '../mpi/diagnosis/inspect.js';
import { describeMistakes, mistakeIn, type Mistake } from '../mpi/diagnosis/mistake.js';
import type { JobState } from '../mpi/diagnosis/rank-state.js';
import { errorFor, StallAlarm, type Supervisor } from '../mpi/diagnosis/supervisor.js';
import { Watchdog, type Verdict, type WatchedJob } from '../mpi/diagnosis/watchdog.js';
import { KeepAlive } from '../mpi/keep-alive.js';
import { nextTurn } from '../mpi/real-timers.js';
import { Runtime } from '../mpi/runtime.js';
import { messageOf, type UcxError } from '../ucs/errors.js';
import { Gate } from './gate.js';
import { ExitError, RankError } from './rank-error.js';
import type { Setup } from './run-options.js';
import { Seat } from './seat.js';
import type { SimulatedJob } from './simulation/simulation.js';

const FIRST_PAUSE_MS = 2;

/** What the ranks of a job run. */
export interface Ranks {
  /** Lasts as long as the rank does. */
  main(seat: Seat, size: number): Promise<void>;
  /** Whether `main` is sure to begin with a plain `init()`, so that the job can be joined first. */
  readonly beginsWithInit?: boolean;
  /** Only for ranks that share no variables, as processes do: takes what one has left uncaught. */
  onStray?(seat: Seat, thrown: unknown): void;
}

function onlyIf(isWell: Promise<boolean>): Promise<void> {
  return new Promise((resolve) => void isWell.then((well) => well && resolve()));
}

/** What a launcher does for ranks in processes, for ranks that share this one. */
export class InProcessJob implements WatchedJob, SimulatedJob {
  readonly runtimes: Runtime[] = [];
  readonly watchdog = new Watchdog(this, FIRST_PAUSE_MS);
  /** The mistakes that the ranks were warned of, and those that made them fail. */
  readonly warnings: Mistake[] = [];
  readonly errors: Mistake[] = [];
  private readonly seats: Seat[];
  private readonly cards: BusinessCard[];
  private readonly roll: Gate;
  private readonly start: Gate;
  private readonly finish: Gate;
  /** Opens when every program has ended, or breaks with the error that ends the run. */
  private readonly outcome: Gate;
  private readonly alarm: StallAlarm;
  private readonly keepAlive = new KeepAlive();
  private stillSinceMs = 0;
  private joining: Promise<void> | undefined = undefined;
  private blaming: Promise<void> | undefined = undefined;
  private killed: RankError | undefined = undefined;

  private readonly supervisor: Supervisor = {
    // A simulation knows when it stands still, and says so itself.
    sleeping: () => this.setup.simulation || this.standStill(),
    suspect: () => onlyIf(this.watchdog.compare()),
    leave: () => onlyIf(this.watchdog.clear()),
  };

  constructor(
    readonly setup: Setup,
    private readonly ranks: Ranks,
  ) {
    const size = setup.topology.layout.ranks;
    [this.roll, this.start, this.finish, this.outcome] = [0, 1, 2, 3].map(() => new Gate(size));
    this.cards = new Array<BusinessCard>(size);
    this.seats = Array.from({ length: size }, (_, rank) => {
      const onStray = (thrown: unknown, isThisRanks: boolean): void =>
        isThisRanks
          ? ranks.onStray?.(this.seats[rank], thrown)
          : this.fail(new Error(`a rank failed: ${messageOf(thrown)}`, { cause: thrown }));
      const scope = setup.host.newScope(ranks.onStray && onStray);
      return new Seat(rank, scope, setup.simulation?.clocks[rank], this.roll);
    });
    this.alarm = new StallAlarm(setup.host.quietMs, () => {
      this.stillSinceMs = performance.now();
      if (this.killed) this.fail(this.killed);
      else this.watchdog.stalled();
    });
  }

  /**
   * Resolves when every rank has ended, or rejects with the first failure as soon as there is one.
   *
   * @param onJoined is called when all have joined, before any goes on from `init`
   */
  async run(onJoined: () => void): Promise<void> {
    // Once a rank runs, the host's hooks make every promise several times dearer.
    if (this.ranks.beginsWithInit) await (this.joining = this.join());
    for (const seat of this.seats) {
      void seat.scope.run(() => this.awaitRankProgram(seat)).then(() => this.outcome.arrive());
    }
    await Promise.race([this.roll.opened, this.outcome.opened]);
    const absent = this.seats.filter(({ options }) => options === undefined);
    if (absent.length === 0) {
      await (this.joining ??= this.join());
      onJoined();
      this.admit();
    } else if (absent.length < this.seats.length) {
      const cause = new ExitError('it exited without calling init(), which other ranks called');
      this.fail(new RankError(absent[0].rank, cause));
    }
    await this.outcome.opened;
  }

  /** The others go on until they notice, or can get no further. */
  kill(rank: number, cause: UcxError): void {
    this.killed ??= new RankError(rank, cause);
    this.watchdog.stop();
    this.seats.forEach((seat) => seat.abandon());
    this.runtimes[rank].fail(cause);
    void this.runtimes[rank].close();
    this.supervisor.sleeping();
  }

  fail(error: Error): void {
    this.outcome.break(this.killed ?? error);
  }

  /** Fails the calls of the ranks that are still running, and lets them unwind. */
  async release(reason: UcxError): Promise<void> {
    this.outcome.break(reason);
    await this.joining?.catch(() => undefined);
    for (const seat of this.seats) {
      seat.abandon();
      seat.admission.break(reason);
    }
    this.runtimes.forEach((runtime) => runtime.fail(reason));
    // The pacer may hold a failed call back for the first of these.
    await nextTurn().then(nextTurn);
  }

  async close(): Promise<void> {
    this.watchdog.stop();
    this.keepAlive.close();
    await Promise.all(this.runtimes.map((runtime) => runtime.close()));
  }

  inquire(detailed: boolean): Promise<JobState> {
    const { host, simulation } = this.setup;
    const hasRequests = host.hasPendingRequests();
    return Promise.all(
      this.seats.map(({ runtime, scope }) => {
        const program = this.programOf(hasRequests || scope.busy);
        const timed = { busy: true, isHeldUpBy: () => false };
        return runtime && inspect(runtime, simulation?.isMoving ? timed : program, detailed);
      }),
    );
  }

  end(verdict: Verdict): void {
    this.fail(errorFor(verdict));
  }

  warn(report: string): void {
    this.runtimes[0]?.engine.log.log('warn', report);
  }

  isAtWork(rank: number): boolean {
    const { isInCall, scope } = this.seats[rank];
    return this.setup.host.hasPendingRequests() || (!isInCall && scope.busy);
  }

  standStill(): void {
    this.stillSinceMs = Infinity;
    this.alarm.sleeping();
  }

  private async join(): Promise<void> {
    const joining = this.seats.map(async (seat) => {
      try {
        const options = await this.setup.optionsOf(seat.rank, seat.options ?? {});
        const warn = (mistake: Mistake): void => void this.warnings.push(mistake);
        // A whole program may run for long, and its lines are found as for ranks in processes.
        const notesOrigins = this.ranks.onStray === undefined;
        const all = { ...options, warn, notesOrigins, keepAlive: this.keepAlive };
        seat.runtime = this.runtimes[seat.rank] = await Runtime.join(this.bootstrapOf(seat), all);
      } catch (error) {
        this.start.break(error);
        throw error;
      }
    });
    for (const joined of await Promise.allSettled(joining)) {
      if (joined.status === 'rejected') throw joined.reason;
    }
  }

  private admit(): void {
    for (const { clock, admission } of this.seats) {
      if (clock) void clock.catchUp().then(() => admission.arrive());
      else admission.arrive();
    }
    this.setup.simulation?.start(this.runtimes, this);
  }

  private programOf(busy: boolean): Program {
    const { unseenWorkMs, showsAwaiters } = this.setup.host;
    const isIsolated = this.ranks.onStray !== undefined;
    const isIdle = !busy && performance.now() >= this.stillSinceMs + unseenWorkMs;
    const isHeldUpBy = (awaiters: Stack): boolean => {
      if (isIsolated) return isIdle || lineIn(awaiters) !== undefined;
      // Where ranks share variables, one can wake another with no message, and only a stack tells.
      return awaiters.stack?.includes(this.awaitRankProgram.name) || (isIdle && !showsAwaiters);
    };
    return { busy, isHeldUpBy };
  }

  private async awaitRankProgram(seat: Seat): Promise<void> {
    try {
      await this.ranks.main(seat, this.seats.length);
      if (!this.outcome.isBroken) seat.leave();
    } catch (error) {
      if (this.outcome.isBroken || seat.rank === this.killed?.rank) return;
      seat.clock?.stop();
      const mistake = mistakeIn(error, seat.rank);
      if (mistake) this.errors.push(mistake);
      await (this.blaming ??= this.blame(seat, error));
    }
  }

  /** A mismatch that has passed in silence so far, or a missing await, may be why the rank failed. */
  private async blame({ rank, runtime }: Seat, thrown: unknown): Promise<void> {
    this.watchdog.stop();
    const earlier = this.warnings.length;
    runtime?.watch.conclude(true);
    const hints = describeMistakes(this.warnings.splice(earlier));
    // Ranks that take turns get the time to come to the same mistake.
    const turns = this.setup.simulation && this.errors.length > 0 ? 2 * this.seats.length : 0;
    for (let turn = 0; turn < turns; turn++) await nextTurn();
    const report = findMismatch(await this.inquire(true))?.report;
    const notes = report ? [`Before that, ${report}`, ...hints] : hints;
    this.fail(new RankError(rank, thrown, notes.join('\n')));
  }

  private bootstrapOf({ rank, clock }: Seat): Bootstrap {
    const { cards, setup } = this;
    return {
      rank,
      size: cards.length,
      join: async (card) => {
        cards[rank] = card;
        await this.start.pass();
        return { cards, topology: setup.topology };
      },
      supervise: () => this.supervisor,
      finalize: () => {
        clock?.stop();
        return this.finish.pass();
      },
      abort: (status) => {
        const error = new ExitError(`rank ${rank} called abort(${status})`, status);
        this.fail(new RankError(rank, error));
        throw error;
      },
    };
  }
}
