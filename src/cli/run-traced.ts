import { once } from 'node:events';
import type { JobOptions } from '../launch/job-options.js';
import type { Flags } from '../launch/mpirun/command-line.js';
import { TraceFile } from '../trace/trace-file.js';
import type { Outcome, TraceHeader, TraceSink } from '../trace/trace.js';
import { Tracer } from '../launch/tracer.js';
import { MAX_SPANS } from '../trace/span.js';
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

/** Runs a job of processes whose spans go to the sink. */
export async function withTracer(
  options: JobOptions,
  run: (options: JobOptions) => Promise<number>,
  sink: TraceSink,
): Promise<number> {
  const tracer = new Tracer(sink);
  try {
    return await run({ ...options, plugins: [...(options.plugins ?? []), tracer] });
  } finally {
    tracer.close();
  }
}

/** Wraps `ucg run` for `--trace` and `--view`, and gives its exit status. */
export async function runTraced(
  options: JobOptions,
  flags: Flags,
  tell: (message: string) => void,
  run: (sink: TraceSink) => Promise<number>,
): Promise<number> {
  const path = flags.text('trace');
  const port = flags.integer('port', 0, 65535);
  const header = headerOf(options);
  let file: TraceFile | undefined;
  let live: LiveView | undefined;
  let outcome: Outcome | undefined;
  // Nothing but the signal's default can stop a program that runs in this process.
  const stop = flags.has('view') && !flags.has('platform') ? stopSignal() : undefined;
  try {
    if (path !== undefined) file = new TraceFile(path, header);
    if (flags.has('view')) {
      live = await (await import('../viewer/trace/live-view.js')).serveLiveView(header, port);
      tell(`watch the job at ${live.url}`);
    }
    const status = await run((update) => {
      ({ outcome } = update);
      file?.update(update);
      live?.update(update);
    });
    if (outcome?.truncated) {
      tell(
        `warning: the trace stops early, at ${MAX_SPANS} spans or a full disk; trace a shorter run`,
      );
    }
    if (file?.error) tell(file.error.message);
    if (live && outcome && !stop?.aborted) {
      tell(`the job has ended, and its trace stays at ${live.url} until Ctrl-C`);
      await once(stop ?? stopSignal(), 'abort');
    }
    return status || (file?.error ? 1 : 0);
  } finally {
    file?.close();
    await live?.close();
  }
}
