import { once } from 'node:events';
import type { JobOptions } from '../launch/job-options.js';
import type { Flags } from '../launch/mpirun/command-line.js';
import { TraceFile } from '../trace/trace-file.js';
import type { TraceHeader } from '../trace/trace.js';
import { Tracer } from '../launch/tracer.js';
import { MAX_SPANS } from '../trace/span.js';
import { UsageError } from '../ucs/errors.js';
import type { LiveView } from '../viewer/trace/live-view.js';

function headerOf({ programs, placement: { hosts, socketOf } }: JobOptions): TraceHeader {
  return { command: programs.map(({ argv }) => argv.join(' ')).join(' : '), hosts, socketOf };
}

/** Aborts on the signal that also stops a job, so that one Ctrl-C ends the job and its page. */
function stopSignal(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(name, () => controller.abort());
  return controller.signal;
}

/** Wraps `ucg run` for `--trace` and `--view`, and gives its exit status. */
export async function runTraced(
  options: JobOptions,
  flags: Flags,
  run: (options: JobOptions) => Promise<number>,
  tell: (message: string) => void,
): Promise<number> {
  const [path, view] = [flags.text('trace'), flags.has('view')];
  const port = flags.integer('port', 0, 65535);
  if (port !== undefined && !view) throw new UsageError('--port belongs to --view; add --view');
  const header = headerOf(options);
  let file: TraceFile | undefined;
  let live: LiveView | undefined;
  const tracer = new Tracer((update) => {
    file?.update(update);
    live?.update(update);
  });
  const stop = view ? stopSignal() : undefined;
  try {
    if (path !== undefined) file = new TraceFile(path, header);
    if (stop) {
      live = await (await import('../viewer/trace/live-view.js')).serveLiveView(header, port);
      tell(`watch the job at ${live.url}`);
    }
    const status = await run({ ...options, plugins: [...(options.plugins ?? []), tracer] });
    if (tracer.truncated) {
      tell(
        `warning: the trace stops early, at ${MAX_SPANS} spans or a full disk; trace a shorter run`,
      );
    }
    if (file?.error) tell(file.error.message);
    if (live && tracer.jobRan && stop && !stop.aborted) {
      tell(`the job has ended, and its trace stays at ${live.url} until Ctrl-C`);
      await once(stop, 'abort');
    }
    return status || (file?.error ? 1 : 0);
  } finally {
    tracer.close();
    file?.close();
    await live?.close();
  }
}
