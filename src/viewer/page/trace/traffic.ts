import type { Level } from '../../../ucg/topology.js';
import type { TraceModel } from './model.js';

export type Measure = 'bytes' | 'messages';

export interface Traffic {
  /** What rank `from` sent to rank `to` is at `from * ranks + to`. */
  readonly pairs: Readonly<Record<Measure, Float64Array>>;
  readonly levels: Readonly<Record<Level, Record<Measure, number>>>;
}

/** What the ranks have sent by a time. */
export function trafficUntil({ ranks, messages }: TraceModel, time: number): Traffic {
  const pairs = { bytes: new Float64Array(ranks ** 2), messages: new Float64Array(ranks ** 2) };
  const nothing = (): Record<Measure, number> => ({ bytes: 0, messages: 0 });
  const levels = { socket: nothing(), node: nothing(), network: nothing() };
  for (const { from, to, bytes, level, start } of messages.items) {
    if (start > time) break;
    pairs.bytes[from * ranks + to] += bytes;
    pairs.messages[from * ranks + to]++;
    const total = levels[level];
    total.bytes += bytes;
    total.messages++;
  }
  return { pairs, levels };
}
