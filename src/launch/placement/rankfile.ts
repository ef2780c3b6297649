import { UsageError } from '../../ucs/errors.js';
import { hostLabel, quote, statements, type Host } from './hosts.js';
import { socketHolding, type NodeShape } from './node.js';

export interface RankLocation {
  readonly host: string;
  /** Null when the rank's cores lie on several sockets. */
  readonly socket: number | null;
}

/** The two ends of `2` or `0-3`, each number below `limit`; `*` is all of them. */
function parseRange(text: string, limit: number, unit: string, place: string): number[] {
  const match = /^(\d+)(?:-(\d+))?$/.exec(text === '*' ? `0-${limit - 1}` : text);
  const [first, last] = [Number(match?.[1]), Number(match?.[2] ?? match?.[1])];
  if (!(first <= last)) {
    throw new UsageError(`${place}: ${quote(text)} is not a ${unit}; write slot=1:0 or slot=0-3`);
  }
  if (last >= limit) {
    const flag = unit === 'socket' ? '--sockets' : '--cores-per-socket';
    throw new UsageError(`${place}: ${unit} ${last} is beyond the last, ${limit - 1}; see ${flag}`);
  }
  return [first, last];
}

/** The outermost cores of `3`, `0-1,4`, `1:0-2` or `0:1,1:*`. A socket holds for the items after it. */
function parseSlotList(list: string, shape: NodeShape, place: string): number[] {
  const { sockets, coresPerSocket } = shape;
  let named: number[] | undefined;
  return list.split(/[,;]/).flatMap((item) => {
    const [, socketText, coreText] = /^(?:s?([^:]*):)?c?(.*)$/i.exec(item) as string[];
    if (socketText !== undefined) named = parseRange(socketText, sockets, 'socket', place);
    if (named === undefined) return parseRange(coreText, sockets * coresPerSocket, 'core', place);
    const cores = parseRange(coreText, coresPerSocket, 'core', place);
    return named.flatMap((socket) => cores.map((core) => socket * coresPerSocket + core));
  });
}

/** `+n1` is the second host of the host list. */
function resolveHost(
  word: string,
  hosts: readonly Host[] | undefined,
  names: ReadonlySet<string>,
  place: string,
): string {
  const index = /^\+n(\d+)$/i.exec(word)?.[1];
  const name = index === undefined ? hostLabel(word, place) : hosts?.[Number(index)]?.name;
  if (name !== undefined && (hosts === undefined || names.has(name))) return name;
  throw new UsageError(`${place}: ${word} is not in the host list; add it to --hostfile or -H`);
}

/** Where ranks 0 to `ranks` - 1 go; by default, as many ranks as the file has. */
export function parseRankfile(
  text: string,
  fileName: string,
  { shape, hosts, ranks }: { shape: NodeShape; hosts?: readonly Host[]; ranks?: number },
): RankLocation[] {
  const names = new Set(hosts?.map(({ name }) => name));
  const locations = new Map<number, RankLocation>();
  for (const { text: line, place } of statements(text, `rankfile ${fileName}`)) {
    const match = /^rank\s+(\d+)\s*=\s*(\S+)\s+slots?\s*=\s*(\S+)$/i.exec(line);
    if (!match) {
      throw new UsageError(`${place}: cannot read ${quote(line)}; write rank 0=n1 slot=1:0`);
    }
    const rank = Number(match[1]);
    if (locations.has(rank))
      throw new UsageError(`${place}: rank ${rank} is given twice; keep one`);
    const socket = socketHolding(parseSlotList(match[3], shape, place), shape);
    locations.set(rank, { host: resolveHost(match[2], hosts, names, place), socket });
  }
  return Array.from({ length: ranks ?? Math.max(1, locations.size) }, (_, rank) => {
    const location = locations.get(rank);
    if (location) return location;
    throw new UsageError(`rankfile ${fileName} does not place rank ${rank}; add a line for it`);
  });
}
