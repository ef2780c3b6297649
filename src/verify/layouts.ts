import { DEFAULT_SOCKETS } from '../ucg/cluster.js';
import type { Placement } from '../ucg/topology.js';

export const LAYOUT_KINDS = ['even', 'uneven', 'interleaved', 'unbound'] as const;
export type LayoutKind = (typeof LAYOUT_KINDS)[number];

/** A placement, in the few words that a command line needs to name it. */
export interface Site {
  readonly layout: LayoutKind;
  readonly nodes: number;
  /** Sockets on each node. */
  readonly sockets: number;
}

export function fits({ layout, nodes }: Site, ranks: number): boolean {
  if (layout === 'even') return ranks % nodes === 0;
  if (layout === 'unbound') return nodes <= ranks;
  return nodes > 1 && nodes < ranks;
}

export function placementOf({ layout, nodes, sockets }: Site, ranks: number): Placement {
  const inRuns = (rank: number): number => Math.floor((rank * nodes) / ranks);
  const node =
    layout === 'uneven'
      ? unevenNodes(nodes, ranks)
      : Array.from({ length: ranks }, (_, rank) =>
          layout === 'interleaved' ? rank % nodes : inRuns(rank),
        );
  if (layout === 'unbound') return { node };
  // A node's ranks take its sockets in turn; in an uneven layout, two at a time.
  const atATime = layout === 'uneven' ? 2 : 1;
  const placed: number[] = Array(nodes).fill(0);
  return { node, socket: node.map((each) => Math.floor(placed[each]++ / atATime) % sockets) };
}

/** Every node gets a rank. The rest are dealt from the last node back: 2, 1, 3, 2, 1, 3, ... */
function unevenNodes(nodes: number, ranks: number): number[] {
  const all = Array.from({ length: nodes }, (_, node) => node);
  const round = all.flatMap((turn) => Array([2, 1, 3][turn % 3]).fill(nodes - 1 - turn));
  for (let dealt = 0; all.length < ranks; dealt++) all.push(round[dealt % round.length]);
  return all.sort((a, b) => a - b);
}

/** The sites to try for a number of ranks, simplest first. What is `given` stays as it is. */
export function sitesFor(ranks: number, given: Partial<Site>): Site[] {
  const divisors = Array.from({ length: ranks }, (_, i) => i + 1).filter((n) => ranks % n === 0);
  const middle = divisors[(divisors.length - 1) >> 1];
  const nodeCounts: Record<LayoutKind, number[]> = {
    even: divisors,
    uneven: [2, 3, Math.ceil(ranks / 3)],
    interleaved: [2, 3, middle],
    unbound: [1, Math.max(2, middle)],
  };
  const socketCounts = (layout: LayoutKind, nodes: number): number[] => {
    if (layout !== 'even' || nodes === ranks) return [DEFAULT_SOCKETS];
    if ((ranks / nodes) % 3 === 0) return [DEFAULT_SOCKETS, 3];
    return nodes === middle ? [DEFAULT_SOCKETS, 1] : [DEFAULT_SOCKETS];
  };
  return chosen(given.layout, LAYOUT_KINDS)
    .flatMap((layout) =>
      chosen(given.nodes, nodeCounts[layout]).flatMap((nodes) =>
        chosen(given.sockets, socketCounts(layout, nodes)).map((sockets) => ({
          layout,
          nodes,
          sockets,
        })),
      ),
    )
    .filter((site) => fits(site, ranks));
}

/** The value that the user gave, or else the usual ones, each once. */
export function chosen<T>(given: T | undefined, usual: readonly T[]): T[] {
  return given === undefined ? [...new Set(usual)] : [given];
}
