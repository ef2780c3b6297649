import { signalStatus } from './failure.js';
import type { Job, JobResult } from './job-options.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const PASSED_ON = ['SIGUSR1', 'SIGUSR2', 'SIGCONT'] as const;

/** Awaits a job as a command should: Ctrl-C ends it, and Ctrl-Z suspends it. */
export async function awaitInForeground(job: Job): Promise<JobResult> {
  const handlers = new Map<NodeJS.Signals, () => void>();
  let stopping = false;
  for (const signal of STOP_SIGNALS) {
    handlers.set(signal, () => {
      if (stopping) job.signal('SIGKILL');
      stopping = true;
      // mpirun gives 1 for all three, but a shell script needs 130 to know of a Ctrl-C.
      const status = signal === 'SIGINT' ? signalStatus(signal) : 1;
      job.fail({ status, cause: `the job was stopped by ${signal}` });
    });
  }
  for (const signal of PASSED_ON) handlers.set(signal, () => job.signal(signal));
  handlers.set('SIGTSTP', () => {
    job.signal('SIGSTOP');
    process.kill(process.pid, 'SIGSTOP');
  });

  for (const [signal, handler] of handlers) process.on(signal, handler);
  try {
    return await job.result;
  } finally {
    for (const [signal, handler] of handlers) process.off(signal, handler);
  }
}
