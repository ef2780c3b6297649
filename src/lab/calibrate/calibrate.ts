import type { Platform } from '../../sim/platform.js';
import { simulateJob } from '../../sim/simulate-job.js';
import type { Algorithm } from '../../ucg/algorithm.js';
import type { CallName } from '../../ucg/collectives.js';
import type { LibraryChoice } from '../../ucg/library.js';
import { UsageError } from '../../ucs/errors.js';
import { mean, median } from '../loss.js';
import type { OnProgress } from '../progress.js';
import type { GridOptions } from '../sweep/grid.js';
import type { Observation } from './fit.js';

export interface CalibrateOptions extends Omit<GridOptions, 'degrees'> {
  /** Files or folders of a cluster's times. Left out, this machine is measured. */
  readonly measured?: string | readonly string[];
  readonly library?: LibraryChoice;
  readonly algorithms?: readonly Algorithm[];
  readonly warn?: (warning: string) => void;
  readonly onProgress?: OnProgress;
}

export interface Calibration {
  readonly platform: Platform;
  /** Real times that the fit did not see. An error of 0.1 is a prediction 10% too long. */
  readonly checks: readonly {
    readonly collective: CallName;
    readonly algorithm: string;
    readonly nodes: number;
    readonly ppn: number;
    readonly bytes: number;
    readonly measuredUs: number;
    readonly predictedUs: number;
    readonly error: number;
  }[];
  /** Of the errors' magnitudes. */
  readonly meanError: number;
  readonly medianError: number;
  readonly worstError: number;
}

export interface Fitted {
  readonly platform: Platform;
  readonly unseen: readonly Observation[];
}

async function fitAsAsked(options: CalibrateOptions): Promise<Fitted> {
  if (options.measured) return (await import('./cluster.js')).fitCluster(options);
  const { collectives, nodes, ppn, bytes, library } = options;
  if ([collectives, nodes, ppn, bytes, library].some(Boolean)) {
    throw new UsageError(
      'collectives, layouts, sizes and a library pick among measured times; give --measured too',
    );
  }
  return (await import('./this-machine.js')).fitThisMachine(options.onProgress);
}

/** Fits a platform to measured times or to this machine's TCP, and checks it against other times. */
export async function calibrate(options: CalibrateOptions = {}): Promise<Calibration> {
  const { platform, unseen } = await fitAsAsked(options);
  const checks = unseen.map(({ scenario: { collective, nodes, ppn, bytes }, job, measuredUs }) => {
    const predictedUs = simulateJob(job, platform).timeUs;
    const call = { collective, algorithm: job.algorithm.name, nodes, ppn, bytes };
    return { ...call, measuredUs, predictedUs, error: predictedUs / measuredUs - 1 };
  });
  const errors = checks.map(({ error }) => Math.abs(error));
  const [meanError, medianError, worstError] = [mean(errors), median(errors), Math.max(...errors)];
  return { platform, checks, meanError, medianError, worstError };
}
