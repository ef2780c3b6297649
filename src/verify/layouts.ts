import { DEFAULT_SOCKETS } from '../ucg/cluster.js';
import type { Placement } from '../ucg/topology.js';
import { Dice, scramble } from './dice.js';

/** How ranks are put on nodes. */
export const LAYOUT_KINDS = [
  'even',
  'uneven',
  'interleaved',
  'unbound',
  'filled',
  'shuffled',
  'scattered',
] as const;
export type LayoutKind = (typeof LAYOUT_KINDS)[number];

/** How a node's ranks are put on its sockets. */
export const BINDINGS = ['cyclic', 'block', 'pairs', 'shuffled', 'scattered', 'partial'] as const;
export type Binding = (typeof BINDINGS)[number];

/** A placement, in the few words that a command line needs to name it. */
export interface Site {
  readonly layout: LayoutKind;
  readonly nodes: number;
  /** Sockets on each node. */
  readonly sockets: number;
  /** By default `cyclic`; in an uneven layout, `pairs`. */
  readonly binding?: Binding;
}

export function upTo(length: number): number[] {
  const numbers: number[] = [];
  while (numbers.length < length) numbers.push(numbers.length);
  return numbers;
}

export function fits({ layout, nodes }: Site, ranks: number): boolean {
  if (layout === 'even') return ranks % nodes === 0;
  if (layout === 'unbound') return nodes <= ranks;
  if (layout === 'filled' && (nodes - 1) * Math.ceil(ranks / nodes) >= ranks) return false;
  return nodes > 1 && nodes < ranks;
}

function nodesOf({ layout, nodes }: Site, ranks: number): number[] {
  const inRuns = (rank: number): number => Math.floor((rank * nodes) / ranks);
  const shuffled = (): number[] => new Dice(scramble(ranks, nodes)).order(ranks);
  switch (layout) {
    case 'uneven':
      return unevenNodes(nodes, ranks);
    case 'interleaved':
      return upTo(ranks).map((rank) => rank % nodes);
    case 'filled':
      return upTo(ranks).map((rank) => Math.floor(rank / Math.ceil(ranks / nodes)));
    case 'shuffled':
      return shuffled().map(inRuns);
    case 'scattered':
      return shuffled().map((turn) => (turn < nodes ? turn : scramble(turn, ranks) % nodes));
    default:
      return upTo(ranks).map(inRuns);
  }
}

/** Every node gets a rank. The rest are dealt from the last node back: 2, 1, 3, 2, 1, 3, ... */
function unevenNodes(nodes: number, ranks: number): number[] {
  const all = upTo(nodes);
  const round = all.flatMap((turn) => Array([2, 1, 3][turn % 3]).fill(nodes - 1 - turn));
  for (let dealt = 0; all.length < ranks; dealt++) all.push(round[dealt % round.length]);
  return all.sort((a, b) => a - b);
}

/** The socket of each of a node's ranks. */
function socketsOf(site: Site, node: number, ranks: number): (number | null)[] {
  const { layout, sockets, binding = layout === 'uneven' ? 'pairs' : 'cyclic' } = site;
  const turns = binding === 'shuffled' ? new Dice(scramble(node, ranks)).order(ranks) : upTo(ranks);
  return turns.map((turn) => {
    if (binding === 'block') return Math.floor(turn / Math.ceil(ranks / sockets));
    if (binding === 'pairs') return Math.floor(turn / 2) % sockets;
    if (binding === 'scattered') return scramble(node, turn, ranks) % sockets;
    return binding === 'partial' && (node + turn) % 3 === 1 ? null : turn % sockets;
  });
}

export function placementOf(site: Site, ranks: number): Placement {
  const node = nodesOf(site, ranks);
  if (site.layout === 'unbound') return { node };
  const held = upTo(site.nodes).fill(0);
  const turns = node.map((each) => held[each]++);
  const sockets = held.map((count, each) => socketsOf(site, each, count));
  return { node, socket: node.map((each, rank) => sockets[each][turns[rank]]) };
}

function divisorsOf(number: number): number[] {
  return upTo(number + 1).filter((divisor) => number % divisor === 0);
}

/** The listed sites for a number of ranks, simplest first. What is `given` stays as it is. */
export function sitesFor(ranks: number, given: Partial<Site>): Site[] {
  const divisors = divisorsOf(ranks);
  const middle = divisors[(divisors.length - 1) >> 1];
  const nodeCounts: Record<LayoutKind, number[]> = {
    even: divisors,
    uneven: [2, 3, Math.ceil(ranks / 3)],
    interleaved: [2, 3, middle],
    unbound: [1, Math.max(2, middle)],
    filled: [2, 3],
    shuffled: [Math.max(2, middle)],
    scattered: [3],
  };
  const socketCounts = (layout: LayoutKind, nodes: number): number[] => {
    if (layout !== 'even' || nodes === ranks) return [DEFAULT_SOCKETS];
    if ((ranks / nodes) % 3 === 0) return [DEFAULT_SOCKETS, 3];
    return nodes === middle ? [DEFAULT_SOCKETS, 1] : [DEFAULT_SOCKETS];
  };
  const bindings = ({ layout, nodes, sockets }: Site): (Binding | undefined)[] =>
    layout === 'even' && sockets > 1 && ranks / nodes > sockets
      ? [undefined, 'block']
      : [undefined];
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
    .filter((site) => fits(site, ranks))
    .flatMap((site) =>
      chosen(given.binding, bindings(site)).map((binding) => ({ ...site, binding })),
    );
}

/** Any site at all. Even ones come up most, since many algorithms require them. */
export function drawSite(dice: Dice, ranks: number, given: Partial<Site>): Site | undefined {
  const layout = given.layout ?? dice.deal('layout', ['even', 'even', ...LAYOUT_KINDS]);
  const divides = layout === 'even' || dice.below(2) === 0;
  const nodes = given.nodes ?? (divides ? dice.pick(divisorsOf(ranks)) : 1 + dice.below(ranks));
  const evenly = dice.pick(divisorsOf(Math.ceil(ranks / nodes)));
  const sockets = given.sockets ?? dice.pick([2, 2, 2, 3, 4, evenly, evenly]);
  const binding = given.binding ?? dice.deal('binding', ['block', ...BINDINGS]);
  const site = { layout, nodes, sockets, binding };
  return fits(site, ranks) ? site : undefined;
}

/** The value that the user gave, or else the usual ones, each once. */
export function chosen<T>(given: T | undefined, usual: readonly T[]): T[] {
  return given === undefined ? [...new Set(usual)] : [given];
}
