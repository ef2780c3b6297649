import type { RankMessage } from '../mpi/bootstrap/launcher-protocol.js';
import { describeMistakes, placeOf, type Mistake } from '../mpi/diagnosis/mistake.js';
import { ExitStatus } from './failure.js';
import type { ControlMessage, Job, JobPlugin } from './job-options.js';

/** How long the other ranks have to make the same mistake. */
const GATHER_MS = 1000;

/** Prints the ranks' warnings, each place once. */
export class WarningReport implements JobPlugin {
  private gathered: Mistake[] = [];
  private readonly printed = new Set<string>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly warn: (warning: string) => void) {}

  onMessage(_rank: number, received: ControlMessage, job: Job): void {
    const message = received as RankMessage;
    if (message.type !== 'warning' || this.printed.has(placeOf(message.mistake))) return;
    this.gathered.push(message.mistake);
    this.timer ??= setTimeout(() => this.beforeEnd(job), GATHER_MS);
  }

  beforeEnd(job: Job): void {
    const { gathered } = this;
    clearTimeout(this.timer);
    [this.gathered, this.timer] = [[], undefined];
    for (const mistake of gathered) this.printed.add(placeOf(mistake));
    for (const warning of describeMistakes(gathered)) this.warn(warning);
    if (gathered.length === 0 || !job.options.werror) return;
    job.fail({ status: ExitStatus.FAILED, cause: 'the job has failed, as --werror asks' });
  }
}
