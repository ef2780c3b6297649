import { availableParallelism } from 'node:os';
import { MAX_PROCESSES } from '../../launch/start-job.js';
import { UsageError } from '../../ucs/errors.js';
import { platformFrom } from '../../sim/platform-file.js';
import type { Disturbance } from '../../sim/disturbance.js';
import type { Platform, PresetName } from '../../sim/platform.js';
import { realTimer } from './real-runs.js';
import { simulatedTimer, type Setting, type Timer } from './timer.js';

export interface MethodOptions extends Disturbance {
  /** `ethernet` by default. */
  readonly platform?: Platform | PresetName;
  /** Times real rank processes on this machine, in place of simulating. */
  readonly real?: boolean;
  /** For real runs: the paths of the modules that export your `algorithms`. */
  readonly modules?: readonly string[];
  /** Told of what makes the results less trustworthy, such as an algorithm left out. */
  readonly warn?: (warning: string) => void;
}

/** A way to find times. */
export interface Method {
  /** Completes "Times come from ...". */
  readonly description: string;
  timerFor(setting: Setting): Timer | Promise<Timer>;
}

/** @param mostRanks those of the largest layout */
export function methodOf(options: MethodOptions, mostRanks: number): Method {
  const { noise, skewUs, lateUs, seed } = options;
  if (!options.real) {
    const platform = platformFrom(options.platform);
    return {
      description: `simulation on ${platform.name ?? 'a custom platform'}`,
      timerFor: (setting) => simulatedTimer(setting, platform, { noise, skewUs, lateUs, seed }),
    };
  }
  if ([options.platform, noise, skewUs, lateUs, seed].some((option) => option !== undefined)) {
    throw new UsageError(
      'real runs take no platform, noise, skew, late rank or seed; leave those out',
    );
  }
  if (mostRanks > MAX_PROCESSES) {
    throw new UsageError(
      `${mostRanks} real ranks exceed the limit of ${MAX_PROCESSES}; simulate them`,
    );
  }
  const cores = availableParallelism();
  if (mostRanks > cores) {
    options.warn?.(`${mostRanks} ranks share ${cores} cores, so their times are not a cluster's`);
  }
  return {
    description: 'real runs on one machine',
    timerFor: (setting) => realTimer(setting, options.modules),
  };
}
