import { nextTurn, setTimeout } from '../../mpi/real-timers.js';
import type { Runtime } from '../../mpi/runtime.js';
import { LiveCluster } from '../../sim/live-cluster.js';
import type { Platform } from '../../sim/platform.js';
import type { Header } from '../../transport/frame.js';
import type { Lane, Scheduler } from '../../transport/memory/scheduler.js';
import type { Topology } from '../../ucg/topology.js';
import { PostOffice } from './post-office.js';
import { RankClock } from './rank-clock.js';
import { SimulatedRank } from './simulated-rank.js';
import type { Stopwatch } from './stopwatch.js';

export const COMPUTE_MODES = ['declared', 'measured'] as const;
export type ComputeMode = (typeof COMPUTE_MODES)[number];

/** How often to look whether a rank's own timer or I/O has ended. */
const LOOK_MS = 1;

export interface SimulatedJob {
  /** Whether the rank's program will go on by itself, with no message and no simulated time. */
  isAtWork(rank: number): boolean;
  /** Nothing is left that could happen in simulated time. */
  standStill(): void;
  fail(error: Error): void;
}

/**
 * Runs a job in simulated time. One rank's program runs at a time, until it waits; only then does
 * the model go on to its next event. So events keep their order, and real time is one rank's.
 */
export class Simulation implements Scheduler {
  readonly clocks: RankClock[];
  readonly office: PostOffice;
  isMoving = true;
  private readonly cluster: LiveCluster;
  private readonly awake = new Set<RankClock>();
  private lanes: Lane[] = [];
  private nudge: (() => void) | undefined = undefined;
  private isRanksTurn = false;
  private stopped = false;

  constructor(
    topology: Topology,
    platform: Platform,
    private readonly stopwatch: Stopwatch | undefined,
  ) {
    const { ranks } = topology.layout;
    this.cluster = new LiveCluster(topology, platform);
    this.office = new PostOffice(this.cluster, ranks);
    const onWake = (clock: RankClock): void => {
      this.awake.add(clock);
      if (this.isRanksTurn) clock.resume();
      this.nudge?.();
    };
    this.clocks = Array.from(
      { length: ranks },
      (_, rank) => new RankClock(rank, this.cluster, stopwatch, onWake),
    );
  }

  /** When the last rank was done. */
  get timeUs(): number {
    return this.clocks.reduce((latest, { timeUs }) => Math.max(latest, timeUs), 0);
  }

  /** The share of all the ranks' time, up to the end of the job, that they did not compute. */
  get waitingShare(): number {
    const { clocks, timeUs } = this;
    const computedUs = clocks.reduce((sum, { computedUs }) => sum + computedUs, 0);
    return timeUs === 0 ? 0 : Math.max(0, 1 - computedUs / (clocks.length * timeUs));
  }

  schedule(lane: Lane): void {
    this.lanes.push(lane);
    if (this.stopped) queueMicrotask(() => this.deliver());
    else this.nudge?.();
  }

  holds(header: Header, release: () => void): boolean {
    return this.office.holds(header, release);
  }

  /** Call it outside the ranks' scopes, or its own timers would pass for a rank's. */
  start(runtimes: readonly Runtime[], job: SimulatedJob): void {
    runtimes.forEach((runtime, rank) => {
      new SimulatedRank(runtime, this.clocks[rank], this.cluster, this.office);
    });
    this.run(job).catch((error: Error) => job.fail(error));
  }

  /** From now on frames take no time, so that the workers can close. */
  stop(): void {
    this.stopped = true;
    for (const clock of this.clocks) clock.isOver = true;
    this.stopwatch?.close();
    this.nudge?.();
    this.deliver();
  }

  private async run(job: SimulatedJob): Promise<void> {
    const { cluster } = this;
    while (!this.stopped) {
      this.deliver();
      // With no stopwatch to read, all that wake at one instant can share a turn.
      const canShare = !this.stopwatch && cluster.nextUs === cluster.nowUs;
      if (this.awake.size > 0 && !canShare) await this.letRanksRun(job);
      else if (!cluster.step()) await this.standStill(job);
    }
  }

  private deliver(): void {
    while (this.lanes.length > 0) {
      const round = this.lanes;
      this.lanes = [];
      for (const lane of round) lane.deliverNext();
    }
  }

  private async letRanksRun(job: SimulatedJob): Promise<void> {
    this.isRanksTurn = true;
    for (const clock of this.awake) clock.resume();
    await nextTurn();
    for (const clock of this.awake) {
      while (!this.stopped && !clock.isOver && job.isAtWork(clock.rank)) {
        await this.rest(LOOK_MS).then(nextTurn);
      }
      clock.pause();
      this.awake.delete(clock);
    }
    this.isRanksTurn = false;
  }

  private async standStill(job: SimulatedJob): Promise<void> {
    this.isMoving = false;
    job.standStill();
    await this.rest();
    this.isMoving = true;
  }

  /** Until a rank does something, or for so long at most. */
  private async rest(milliseconds?: number): Promise<void> {
    await new Promise<void>((resolve) => {
      this.nudge = resolve;
      if (milliseconds !== undefined) setTimeout(resolve, milliseconds);
    });
    this.nudge = undefined;
  }
}
