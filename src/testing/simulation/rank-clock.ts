import type { Clock } from '../../mpi/clock.js';
import type { LiveCluster } from '../../sim/live-cluster.js';
import type { SpanClock } from '../../trace/span-log.js';
import { PollLoop } from './poll-loop.js';
import type { Mark, Stopwatch } from './stopwatch.js';

/** After so many readings of a clock that stands still, each takes time, or a loop would never end. */
const FREE_READINGS = 1000;
const READING_US = 1;

const nanoseconds = (timeUs: number): number => Math.round(1000 * timeUs);

/** One rank's simulated time, as its program and its trace see it. */
export class RankClock implements Clock {
  computedUs = 0;
  /** When the transfer that ended last was over. */
  transferEndUs = 0;
  /** The program is in `finalize`, or past it. */
  isOver = false;
  /** The calls of `compute` and the polls that have yet to end. */
  timers = 0;
  /** How many of the program's calls have yet to return their promise. */
  openCalls = 0;
  readonly polls = new PollLoop();
  /** Since when the program's own code has been running. */
  private running: Mark | undefined = undefined;
  private isJustWoken = false;
  private reading = { timeUs: NaN, count: 0 };

  readonly spanClock: SpanClock = {
    now: () => nanoseconds(this.timeUs),
    transferEnd: () => nanoseconds(this.transferEndUs),
  };

  /**
   * @param stopwatch times the program's own code, if that counts
   * @param onWake hears that the program is about to run
   */
  constructor(
    readonly rank: number,
    private readonly cluster: LiveCluster,
    private readonly stopwatch: Stopwatch | undefined,
    private readonly onWake: (clock: RankClock) => void,
  ) {}

  get timeUs(): number {
    return this.cluster.clockUs(this.rank);
  }

  now(): number {
    this.calling();
    this.polls.clockWasRead();
    if (this.reading.timeUs !== this.timeUs) this.reading.count = 0;
    if (++this.reading.count > FREE_READINGS) this.spend(READING_US);
    this.reading.timeUs = this.timeUs;
    this.returned();
    return this.timeUs / 1e6;
  }

  compute(seconds: number): Promise<void> {
    if (seconds > 0) this.polls.leave();
    this.spend(1e6 * seconds);
    return this.catchUp();
  }

  turn(): Promise<void> {
    // Measured code between two polls passes time by itself, and may be the program's real work.
    if (this.stopwatch) this.polls.restart();
    this.cluster.spend(this.rank, this.polls.next());
    return this.catchUp();
  }

  calling(): void {
    if (this.openCalls++ === 0) this.pause();
  }

  returned(): void {
    if (--this.openCalls > 0) return;
    this.wake();
    this.resume();
    this.isJustWoken = false;
  }

  /** Resolves when the rest of the cluster has come to this rank's time. */
  catchUp(): Promise<void> {
    this.timers++;
    return new Promise((resolve) =>
      this.cluster.at(this.timeUs, () => {
        this.timers--;
        this.wake();
        resolve();
      }),
    );
  }

  /** The program's own code is about to run. */
  wake(): void {
    if (this.isOver || this.openCalls > 0) return;
    this.cluster.waitUntil(this.rank, this.cluster.nowUs);
    this.onWake(this);
  }

  /** The program's own code runs from now on. */
  resume(): void {
    if (this.isOver || this.running) return;
    this.isJustWoken = true;
    this.running = this.stopwatch?.mark();
  }

  /** What woke was no code of the program's, but a call that goes on to its next collective. */
  continueCall(): void {
    if (this.isJustWoken) this.running = undefined;
  }

  /** The program's own code has stopped running. */
  pause(): void {
    if (this.isOver) return;
    // A real timer may have woken it while the others went on.
    this.cluster.waitUntil(this.rank, this.cluster.nowUs);
    const durationUs = (this.running && this.stopwatch?.microsecondsSince(this.running)) ?? 0;
    this.running = undefined;
    this.spend(durationUs);
  }

  stop(): void {
    this.polls.leave();
    this.pause();
    this.isOver = true;
  }

  private spend(durationUs: number): void {
    if (this.isOver) return;
    this.cluster.spend(this.rank, durationUs);
    this.computedUs += durationUs;
  }
}
