import { nextTurn } from '../real-timers.js';
import type { Runtime } from '../runtime.js';
import { unreceivedAt } from './inspect.js';
import type { Supervisor } from './supervisor.js';
import { unreceivedReport } from './words.js';

/** Under another launcher nobody sees all the ranks, so each reports what it can see itself. */
export function unsupervised(runtime: Runtime): Supervisor {
  return {
    sleeping: () => undefined,
    suspect: () => Promise.resolve(),
    async leave(): Promise<void> {
      await nextTurn();
      const unreceived = unreceivedAt(runtime);
      if (unreceived.length > 0) runtime.engine.log.log('warn', unreceivedReport(unreceived));
    },
  };
}
