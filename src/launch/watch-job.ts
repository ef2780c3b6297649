import type { JobState, RankState } from '../mpi/diagnosis/rank-state.js';
import type { Charge, Inquiry, Reply } from '../mpi/diagnosis/watch-protocol.js';
import { Watchdog, type Verdict, type WatchedJob } from '../mpi/diagnosis/watchdog.js';
import { ExitStatus, type Failure } from './failure.js';
import type { ControlMessage, Job, JobPlugin } from './job-options.js';

const FIRST_PAUSE_MS = 125;
/** How long a rank has to answer. A job that has timed out is killed soon after this. */
const PATIENCE_MS = 600;
/** How long ranks that catch a `MismatchError` have to end the job themselves. */
const MISMATCH_GRACE_MS = 1000;

/** Carries the watchdog's questions to the ranks of `ucg run`, and acts on its verdict. */
export class JobWatch implements JobPlugin, WatchedJob {
  private readonly watchdog = new Watchdog(this, FIRST_PAUSE_MS);
  private readonly inquiries = new Map<number, (state: RankState) => void>();
  private lastInquiry = 0;
  private report = '';
  private job: Job | undefined;

  constructor(readonly warn: (report: string) => void) {}

  onMessage(rank: number, message: ControlMessage, job: Job): void {
    this.job = job;
    const answerIf = (type: string) => (isWell: boolean) => isWell && job.send(rank, { type });
    if (message.type === 'stalled') this.watchdog.stalled();
    if (message.type === 'suspect') void this.watchdog.compare().then(answerIf('agreed'));
    if (message.type === 'leave') void this.watchdog.clear().then(answerIf('cleared'));
    if (message.type === 'uncaught') this.failJob();
    if (message.type === 'state') {
      const { id, state } = message as Reply;
      this.inquiries.get(id)?.(state);
    }
  }

  async beforeKill({ status, rank }: Failure, job: Job): Promise<void> {
    this.watchdog.stop();
    const hasStarted = job.ranks.some(({ stage }) => stage === 'running' || stage === 'finalizing');
    if (status !== ExitStatus.TIMED_OUT || rank !== undefined || !hasStarted) return;
    this.warn(await this.watchdog.describe('time is up, and this is what the ranks were doing'));
  }

  afterEnd(): void {
    this.watchdog.stop();
  }

  async inquire(detailed: boolean): Promise<JobState> {
    const job = this.job as Job;
    const id = ++this.lastInquiry;
    const states: (RankState | undefined)[] = job.ranks.map(() => undefined);
    const isOwed = (rank: number): boolean => job.ranks[rank].alive && states[rank] === undefined;
    job.broadcast({ type: 'inquire', id, detailed } satisfies Inquiry);
    // The last check needs every answer, and by then no rank is computing.
    do {
      await new Promise<void>((resolve) => {
        setTimeout(resolve, PATIENCE_MS).unref();
        this.inquiries.set(id, (state) => {
          states[state.rank] = state;
          if (!states.includes(undefined)) resolve();
        });
      });
    } while (job.ranks.some(({ stage }, rank) => stage === 'finished' && isOwed(rank)));
    this.inquiries.delete(id);
    return states;
  }

  end({ kind, report, ranks }: Verdict): void {
    this.report = report;
    if (kind === 'deadlock') return this.failJob();
    const charge: Charge = { type: 'mismatch', report, ranks };
    for (const rank of ranks) this.job?.send(rank, charge);
    setTimeout(() => this.failJob(), MISMATCH_GRACE_MS).unref();
  }

  private failJob(): void {
    this.job?.fail({ status: ExitStatus.FAILED, cause: this.report });
  }
}
