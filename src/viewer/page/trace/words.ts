import { MAX_SPANS, type Span } from '../../../trace/span.js';
import { nounFor } from '../../../ucs/plural.js';
import { formatBytes, formatTime } from '../../drawing/units.js';
import type { TraceModel } from './model.js';

/** Such as `100,000 messages`: a trace's counts are large. */
export function tally(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${nounFor(count, noun)}`;
}

/** A time with as many decimals as tell it from one that is `step` away. Both in nanoseconds. */
export function preciseTime(time: number, step: number): string {
  const larger = Math.max(time, step);
  const [unit, size] = larger >= 1e9 ? ['s', 1e9] : larger >= 1e6 ? ['ms', 1e6] : ['µs', 1e3];
  const decimals = Math.max(0, Math.ceil(Math.log10(size / Math.max(step, 1)) - 1e-9));
  return `${(time / size).toFixed(decimals)} ${unit}`;
}

function unbroken(text: string): string {
  return text.replace(' ', '\u00a0');
}

/** For example `send to 3, 4 KiB, tag 7`. */
export function describeSpan({ kind, name, peer, bytes, tag }: Span): string {
  const what = {
    collective: name,
    phase: name,
    wait: name === 'wait' ? 'waiting' : `waiting in ${name}`,
    send: `send to ${peer}`,
    receive: `receive from ${peer ?? 'any rank'}`,
  }[kind];
  return [what, bytes && unbroken(formatBytes(bytes)), tag !== undefined && unbroken(`tag ${tag}`)]
    .filter(Boolean)
    .join(', ');
}

export function describeFully(span: Span, { over }: TraceModel): string {
  const { rank, start, end, error } = span;
  const unfinished = over ? 'never ended' : 'going on';
  const length = end === undefined ? unfinished : formatTime((end - start) / 1000);
  return `Rank ${rank}: ${describeSpan(span)} (${length})${error ? `; failed: ${error}` : ''}`;
}

const TRANSFERS_NAMED = 3;

/** What a rank is doing at a time; empty if it is in the program's own code. */
export function describeRank({ rows }: TraceModel, rank: number, time: number): string {
  const { collective, send, receive, wait } = rows[rank];
  const transfers = [...send.during(time), ...receive.during(time)];
  const spans = [...collective.during(time).slice(0, 1), ...transfers.slice(0, TRANSFERS_NAMED)];
  const parts = (spans.length > 0 ? spans : wait.during(time).slice(0, 1)).map(describeSpan);
  const more = transfers.length - TRANSFERS_NAMED;
  return [...parts, ...(more > 0 ? [`${more} more`] : [])].join(' · ');
}

export function summarise({ ranks, topology, messages, start, end }: TraceModel): string {
  const bytes = messages.items.reduce((sum, message) => sum + message.bytes, 0);
  return [
    `${tally(ranks, 'rank')} on ${tally(topology.layout.nodes, 'node')}`,
    tally(messages.items.length, 'message'),
    formatBytes(bytes),
    formatTime((end - start) / 1000),
  ].join(' · ');
}

/** @param live whether more of the trace may still come */
export function problemsOf({ outcome, over, messages }: TraceModel, live: boolean): string[] {
  const { status, failure, truncated } = outcome;
  const lost = over && !truncated ? messages.items.filter(({ end }) => end === undefined) : [];
  return [
    failure !== undefined && `The job ended with status ${status}: ${failure}`,
    !over &&
      !live &&
      'The trace stops before the job did: ucg run was killed, or is still running.',
    truncated && `Recording stopped early, at ${tally(MAX_SPANS, 'span')} or a full disk.`,
    lost.length > 0 && `No receive took ${tally(lost.length, 'message')}, marked ×.`,
  ].filter((problem) => typeof problem === 'string');
}
