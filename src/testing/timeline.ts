import type { Runtime } from '../mpi/runtime.js';
import { recordSpans } from '../mpi/trace-recorder.js';
import { SpanLog } from '../trace/span-log.js';
import { MAX_SPANS, MAX_TRACED_RANKS, type RecordedSpan } from '../trace/span.js';
import type { Trace } from '../trace/trace.js';
import { messageOf, UsageError } from '../ucs/errors.js';
import { exitStatusOf } from './rank-error.js';
import type { Setup } from './run-options.js';

export interface Timeline extends Trace {
  readonly spans: readonly RecordedSpan[];
}

/** Keeps the spans of a job in one process, on the simulated clock if it has one. */
export class TimelineRecorder {
  private readonly spans: RecordedSpan[] = [];
  private readonly startMs = performance.now();
  private readonly realClock = { now: () => Math.round(1e6 * (performance.now() - this.startMs)) };
  private truncated = false;

  constructor(
    private readonly setup: Setup,
    private readonly command = '',
  ) {
    const { ranks } = setup.topology.layout;
    if (ranks <= MAX_TRACED_RANKS) return;
    throw new UsageError(`a trace has at most ${MAX_TRACED_RANKS} ranks, not ${ranks}; use fewer`);
  }

  follow(runtime: Runtime): void {
    const { rank } = runtime.bootstrap;
    const clock = this.setup.simulation?.clocks[rank].spanClock ?? this.realClock;
    const note = (span: RecordedSpan): void => {
      if (span.end !== undefined) return;
      if (this.spans.length < MAX_SPANS) this.spans.push(span);
      else this.truncated = true;
    };
    // A picture starts at the first span, and computing has none.
    if (this.setup.simulation)
      this.spans.push({ kind: 'wait', rank, lane: 0, name: 'init', start: 0, end: 0 });
    recordSpans(runtime, new SpanLog(rank, clock, note));
  }

  /** The spans as they are now. */
  end(error: Error | undefined): Timeline {
    const { command, truncated } = this;
    const { topology, simulation } = this.setup;
    const { node, socket = node.map(() => null) } = topology.placement;
    const hosts = node.map((label) => (typeof label === 'string' ? label : `node${label}`));
    const now = simulation ? Math.round(1000 * simulation.timeUs) : this.realClock.now();
    const time = this.spans.reduce((latest, { end = 0 }) => Math.max(latest, end), now);
    // All ranks leave `finalize` together, but a simulated clock stops as its rank enters.
    const spans = this.spans.map((span) =>
      span.name === 'finalize' && span.end !== undefined ? { ...span, end: time } : { ...span },
    );
    const failure = error && { failure: messageOf(error) };
    const outcome = { time, status: exitStatusOf(error), ...failure, truncated };
    return { header: { command, hosts, socketOf: socket }, spans, outcome };
  }
}
