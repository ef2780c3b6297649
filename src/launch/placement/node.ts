export interface NodeShape {
  readonly sockets: number;
  readonly coresPerSocket: number;
}

/** The parts of a node, from the whole to the smallest. */
export type Unit = 'node' | 'socket' | 'core';

/** A run of a node's cores: the whole node, a socket or one core. */
export interface Cores {
  readonly first: number;
  readonly count: number;
}

export function coresIn(unit: Unit, { sockets, coresPerSocket }: NodeShape): number {
  return { node: sockets * coresPerSocket, socket: coresPerSocket, core: 1 }[unit];
}

/** A node's sockets or its cores, or the node itself. */
export function partsOf(unit: Unit, shape: NodeShape): Cores[] {
  const count = coresIn(unit, shape);
  const length = coresIn('node', shape) / count;
  return Array.from({ length }, (_, index) => ({ first: index * count, count }));
}

export function overlap(a: Cores, b: Cores): boolean {
  return a.first < b.first + b.count && b.first < a.first + a.count;
}

/** The one socket that has all these cores, or null. */
export function socketHolding(cores: readonly number[], shape: NodeShape): number | null {
  const [first, ...others] = cores.map((core) => Math.floor(core / shape.coresPerSocket));
  return others.every((socket) => socket === first) ? first : null;
}

/** A host, as ranks are put on it. */
export interface Node {
  readonly name: string;
  readonly slots: number;
  readonly seats: Seat[];
}

/** A place for one rank, before the ranks are numbered. */
export interface Seat {
  readonly node: Node;
  readonly program: number;
  /** The part of the node that it was mapped to. */
  readonly home: Cores;
}

export function freeSlots(node: Node): number {
  return Math.max(0, node.slots - node.seats.length);
}

export function sum(counts: readonly number[]): number {
  return counts.reduce((total, count) => total + count, 0);
}
