import { clearTimeout, inBackground, setTimeout } from '../real-timers.js';
import { describeDeadlock, describeWaits } from './describe-waits.js';
import { hopelessRanks, ranksWithTraffic } from './find-deadlock.js';
import { findMismatch, type Mismatch } from './find-mismatch.js';
import {
  HISTORY_LENGTH,
  type JobState,
  type RankState,
  type UnreceivedMessage,
} from './rank-state.js';
import { paragraph, unreceivedReport } from './words.js';

// Kept from load time, like the timers.
const { now } = Date;

/** The pause between looks at a job that stands still doubles this many times. */
const DOUBLINGS = 5;
const WARN_AFTER_MS = 3000;
/** A rank that is computing does not answer, and may be the one that disagrees. */
const SUSPICION_INQUIRIES = 20;
const FORGOTTEN = `the ranks disagree on a collective call, which is not among their last ${HISTORY_LENGTH} different ones`;

export interface Verdict extends Mismatch {
  readonly kind: 'mismatch' | 'deadlock';
}

export interface WatchedJob {
  inquire(detailed: boolean): Promise<JobState>;
  end(verdict: Verdict): void;
  warn(report: string): void;
}

const isAwaiting = (state: RankState): boolean => state.details?.awaiting === true;
const isCertainlyIdle = (state: RankState): boolean => isAwaiting(state) && !state.busy;
const isProbablyIdle = (state: RankState): boolean => isAwaiting(state) || !state.busy;

/** Asks the ranks of a job what they are doing, when something seems wrong, and judges it. */
export class Watchdog {
  /** Known once `clear` has ended. */
  unreceived: UnreceivedMessage[] = [];
  private over = false;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;
  private pauseMs = 0;
  private looking = false;
  private stall = { report: '', since: 0 };
  private warned = '';
  private comparing: Promise<boolean> | undefined = undefined;
  private clearing: Promise<boolean> | undefined = undefined;

  constructor(
    private readonly job: WatchedJob,
    private readonly firstPauseMs: number,
  ) {}

  /** A rank has waited for a while. The watch goes on for as long as any does. */
  stalled(): void {
    const isDueSoon = this.timer !== undefined && this.pauseMs === this.firstPauseMs;
    this.pauseMs = this.firstPauseMs;
    if (!isDueSoon && !this.looking) this.lookLater();
  }

  /** Compares the ranks' calls, and tells whether the job may go on. */
  compare(): Promise<boolean> {
    return (this.comparing ??= this.compareCalls().finally(() => (this.comparing = undefined)));
  }

  /** The last check, once every rank is in `finalize`. Tells whether the job may end well. */
  clear(): Promise<boolean> {
    return (this.clearing ??= this.closeAccounts());
  }

  /** What each rank is doing, for a job that has run out of time. */
  async describe(headline: string): Promise<string> {
    const job = await this.job.inquire(true);
    const report = paragraph(headline, describeWaits(job));
    const mismatch = findMismatch(job);
    return mismatch ? `${report}\n${mismatch.report}` : report;
  }

  stop(): void {
    this.over = true;
    clearTimeout(this.timer);
  }

  private lookLater(): void {
    clearTimeout(this.timer);
    if (!this.over) this.timer = inBackground(setTimeout(() => void this.look(), this.pauseMs));
  }

  private async look(): Promise<void> {
    [this.timer, this.looking] = [undefined, true];
    this.pauseMs = Math.min(2 * this.pauseMs, this.firstPauseMs * 2 ** DOUBLINGS);
    const job = await this.job.inquire(false);
    if (hopelessRanks(job, () => true).length > 0) this.judge(await this.job.inquire(true));
    this.looking = false;
    const hasStalledSince = this.pauseMs === this.firstPauseMs;
    const mayWait = job.some((state) => state === undefined || state.waits.length > 0);
    if (hasStalledSince || mayWait) this.lookLater();
  }

  private judge(job: JobState): void {
    if (!this.agree(job)) return;
    const stuck = hopelessRanks(job, isCertainlyIdle);
    if (stuck.length === 0) return this.warnOfStall(job);
    const report = describeDeadlock('deadlock', job, stuck);
    this.end({ kind: 'deadlock', report, ranks: stuck.map(({ rank }) => rank) });
  }

  private warnOfStall(job: JobState): void {
    const stuck = hopelessRanks(job, isProbablyIdle);
    if (stuck.length === 0) return;
    const report = describeDeadlock('possible deadlock', job, stuck);
    if (report !== this.stall.report) this.stall = { report, since: now() };
    if (report === this.warned || now() < this.stall.since + WARN_AFTER_MS) return;
    this.warned = report;
    this.job.warn(
      paragraph(report, ['The job goes on, since a timer or I/O may yet wake a rank.']),
    );
  }

  private async compareCalls(): Promise<boolean> {
    for (let inquiries = 1; ; inquiries++) {
      const job = await this.job.inquire(true);
      if (!this.agree(job)) return false;
      if (!job.includes(undefined) || inquiries === SUSPICION_INQUIRIES) return true;
    }
  }

  private async closeAccounts(): Promise<boolean> {
    let job = await this.job.inquire(false);
    while (!this.over && ranksWithTraffic(job).size > 0) {
      await new Promise((resolve) => setTimeout(resolve, 1));
      job = await this.job.inquire(false);
    }
    const states = job.flatMap((state) => state ?? []);
    const unreceived = states.flatMap((state) => state.unreceived);
    const sum = states.reduce((total, { checksum }) => (total + checksum) | 0, 0);
    if (sum !== 0 || unreceived.some(({ tag }) => tag === undefined)) await this.compare();
    if (sum !== 0 && states.length === job.length) {
      this.end({ kind: 'mismatch', report: FORGOTTEN, ranks: [0] });
    }
    if (this.over) return false;
    this.stop();
    this.unreceived = unreceived;
    if (unreceived.length > 0) this.job.warn(unreceivedReport(unreceived));
    return true;
  }

  private agree(job: JobState): boolean {
    const mismatch = findMismatch(job);
    if (mismatch) this.end({ kind: 'mismatch', ...mismatch });
    return !this.over;
  }

  private end(verdict: Verdict): void {
    if (this.over) return;
    this.stop();
    this.job.end(verdict);
  }
}
