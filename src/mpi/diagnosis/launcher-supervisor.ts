import type { ControlChannel } from '../bootstrap/control-channel.js';
import type { Runtime } from '../runtime.js';
import { inspect } from './inspect.js';
import { ProcessProgram } from './process-program.js';
import { MismatchError, StallAlarm, type Supervisor } from './supervisor.js';
import type { Charge, Inquiry, Notice, Reply } from './watch-protocol.js';

const QUIET_MS = 250;

/** A rank's side of the watchdog of `ucg run`. */
export function superviseThrough(control: ControlChannel, runtime: Runtime): Supervisor {
  const program = new ProcessProgram(runtime);
  control.on<Inquiry>('inquire', async ({ id, detailed }) => {
    control.send<Reply>({ type: 'state', id, state: await inspect(runtime, program, detailed) });
  });
  control.on<Charge>('mismatch', ({ report, ranks }) =>
    runtime.fail(new MismatchError(report, ranks)),
  );
  // One report from the launcher is plainer than a copy and a stack from each rank.
  process.on('uncaughtExceptionMonitor', (thrown) => {
    if (!(thrown instanceof MismatchError) || process.listenerCount('uncaughtException')) return;
    control.send<Notice>({ type: 'uncaught' });
    process.exit(1);
  });
  const alarm = new StallAlarm(QUIET_MS, () => {
    if (runtime.sleepers.all.size > 0) control.send<Notice>({ type: 'stalled' });
  });
  const ask = (type: Notice['type'], answer: string): Promise<void> => {
    control.send<Notice>({ type });
    return new Promise((resolve) => control.on(answer, () => resolve()));
  };
  let suspicion: Promise<void> | undefined;
  return {
    sleeping: () => alarm.sleeping(),
    suspect: () =>
      (suspicion ??= ask('suspect', 'agreed').then(() => void (suspicion = undefined))),
    leave: () => ask('leave', 'cleared'),
  };
}
