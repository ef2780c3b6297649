import { MOST_UNRECEIVED, type UnreceivedMessage } from './rank-state.js';

const MOST_LINES = 16;
const MOST_SPANS = 8;

/** Such as `rank 3` or `ranks 0-2, 7`. */
export function describeRanks(ranks: readonly number[]): string {
  const spans: [from: number, to: number][] = [];
  for (const rank of [...new Set(ranks)].sort((a, b) => a - b)) {
    const last = spans.at(-1);
    if (last?.[1] === rank - 1) last[1] = rank;
    else spans.push([rank, rank]);
  }
  const names = spans.map(([from, to]) => (from === to ? `${from}` : `${from}-${to}`));
  const list = [...names.slice(0, MOST_SPANS), ...(names.length > MOST_SPANS ? ['...'] : [])];
  return `${new Set(ranks).size === 1 ? 'rank' : 'ranks'} ${list.join(', ')}`;
}

export function at(line: string | undefined): string {
  return line === undefined ? '' : ` at ${line}`;
}

export function onGroup(id: number): string {
  return id === 0 ? '' : ` on communicator ${id}`;
}

/** Such as `collective call 3`. Both numbers count from 0. */
export function describeTurn(index: number | undefined, prepared: number | undefined): string {
  if (prepared === undefined) return `collective call ${(index ?? 0) + 1}`;
  const start = index === undefined ? '' : `start ${index + 1} of `;
  return `${start}persistent collective ${prepared + 1}`;
}

/** The first few lines, and a count of the rest. */
export function firstOf(lines: readonly string[]): string[] {
  const rest = lines.length - MOST_LINES;
  return rest > 0 ? [...lines.slice(0, MOST_LINES), `... and ${rest} more`] : [...lines];
}

export function paragraph(headline: string, lines: readonly string[]): string {
  return [headline, ...lines].join('\n  ');
}

export function describeUnreceived({ src, dst, bytes, tag }: UnreceivedMessage): string {
  const kind = tag === undefined ? 'in a collective' : `with tag ${tag}`;
  return `rank ${dst} has not received the ${bytes} bytes that rank ${src} sent it ${kind}`;
}

export function unreceivedReport(messages: readonly UnreceivedMessage[]): string {
  const count = messages.length === 1 ? '1 message was' : `${messages.length} messages were`;
  const bound = messages.length < MOST_UNRECEIVED ? '' : 'at least ';
  return paragraph(`${bound}${count} never received`, firstOf(messages.map(describeUnreceived)));
}
