import type { Runtime } from '../runtime.js';
import { inspect } from './inspect.js';
import { ProcessProgram } from './process-program.js';
import { errorFor, StallAlarm, type Supervisor } from './supervisor.js';
import { unsupervised } from './unsupervised.js';
import type { WatchedJob, Watchdog } from './watchdog.js';

const QUIET_MS = 100;

/** A job of one rank watches itself, since it can wait in vain for its own message. */
export function superviseSelf(runtime: Runtime): Supervisor {
  const program = new ProcessProgram(runtime);
  const job: WatchedJob = {
    inquire: async (detailed) => [await inspect(runtime, program, detailed)],
    end: (verdict) => runtime.fail(errorFor(verdict)),
    warn: (report) => runtime.engine.log.log('warn', report),
  };
  let watchdog: Promise<Watchdog> | undefined;
  const alarm = new StallAlarm(QUIET_MS, async () => {
    if (runtime.sleepers.all.size === 0) return;
    watchdog ??= import('./watchdog.js').then(({ Watchdog }) => new Watchdog(job, QUIET_MS));
    (await watchdog).stalled();
  });
  return { ...unsupervised(runtime), sleeping: () => alarm.sleeping() };
}
