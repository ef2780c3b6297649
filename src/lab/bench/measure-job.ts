import { join } from 'node:path';
import type { Job, JobOptions } from '../../launch/job-options.js';
import { startJob } from '../../launch/start-job.js';
import { thisPackage } from '../../files/find-package.js';
import { placeOnCluster, type Cluster } from '../../ucg/cluster.js';
import { UsageError } from '../../ucs/errors.js';
import type { Measure, Measured, Measurement, MeasureRequest } from './requests.js';

export type MeasureJobOptions = Cluster &
  Pick<JobOptions, 'env' | 'algorithms' | 'policy' | 'strict'>;

/** Real rank processes that stay up and time whatever they are asked to, one thing at a time. */
export class MeasureJob {
  private reports: Measured[] = [];
  private allReported: (() => void) | undefined = undefined;
  private job: Job | undefined = undefined;

  private constructor(private readonly ranks: number) {}

  static async start(options: MeasureJobOptions): Promise<MeasureJob> {
    const { node, socket = [] } = placeOnCluster(options);
    const measurer = new MeasureJob(node.length);
    measurer.job = await startJob({
      ...options,
      programs: [{ argv: [join(thisPackage(), 'dist', 'bench-rank.js')] }],
      placement: { hosts: node.map((each) => `node${each}`), socketOf: socket },
      plugins: [{ onMessage: (_, message) => measurer.receive(message as Measured) }],
    });
    await measurer.collectReports();
    return measurer;
  }

  async measure(request: MeasureRequest): Promise<Measurement> {
    this.job?.broadcast({ type: 'measure', request } satisfies Measure);
    const reports = await this.collectReports();
    const times = reports.flatMap(({ timeUs }) => timeUs ?? []);
    return {
      avgUs: times.reduce((sum, time) => sum + time) / times.length,
      minUs: Math.min(...times),
      maxUs: Math.max(...times),
      valid: request.validate ? reports.every(({ valid }) => valid !== false) : undefined,
    };
  }

  async close(): Promise<void> {
    this.job?.broadcast({ type: 'measure' } satisfies Measure);
    await this.job?.result;
  }

  private receive(message: Measured): void {
    if (message.type === 'measured' && this.reports.push(message) === this.ranks) {
      this.allReported?.();
    }
  }

  private async collectReports(): Promise<Measured[]> {
    const complete = new Promise<void>((resolve) => (this.allReported = resolve));
    const ended = await Promise.race([complete, this.job?.result]);
    if (ended) throw new UsageError(`the measurement failed: ${ended.failure ?? 'the job ended'}`);
    return this.reports.splice(0);
  }
}
