import type { Topology } from '../ucg/topology.js';
import { LEVELS, transferUs, type Link, type Platform } from './platform.js';

/** A route is an index of `LEVELS`, or this one: through the network, from one switch to another. */
export const BETWEEN_SWITCHES = LEVELS.length;
const NETWORK = LEVELS.indexOf('network');

/**
 * What a platform's messages pass through, on one cluster. Each rank, each shared card and each
 * switch's uplink is a port, with a number; a port has an outgoing and an incoming side.
 */
export class Fabric {
  readonly ports: number;
  /** Indexed by route. */
  readonly links: readonly Link[];
  /** For each rank, the port through which it reaches other nodes. Port r is rank r's own. */
  private readonly cards: Int32Array;
  private readonly uplinks: Int32Array | undefined;
  private readonly uplinkGBps: number;

  constructor(topology: Topology, { levels, sharedCard, switches }: Platform) {
    const { ranks, nodes } = topology.layout;
    const { nodes: nodesOnSwitch = nodes, taper = 1, latencyUs = 0 } = switches ?? {};
    const farthest = { ...levels.network, latencyUs: levels.network.latencyUs + latencyUs };
    this.links = [...LEVELS.map((level) => ({ ...levels[level] })), farthest];
    this.ports = ranks + nodes + Math.ceil(nodes / nodesOnSwitch);

    const forEachRank = (portOf: (rank: number) => number): Int32Array =>
      new Int32Array(ranks).map((_, rank) => portOf(rank));
    this.cards = forEachRank((rank) => (sharedCard ? ranks + topology.nodeOf(rank) : rank));
    this.uplinks =
      switches &&
      forEachRank((rank) => ranks + nodes + Math.floor(topology.nodeOf(rank) / nodesOnSwitch));
    const cardsOnSwitch = nodesOnSwitch * (sharedCard ? 1 : ranks / nodes);
    this.uplinkGBps = (cardsOnSwitch * levels.network.bandwidthGBps) / taper;
  }

  /** @param level an index of `LEVELS` */
  routeBetween(source: number, destination: number, level: number): number {
    const { uplinks } = this;
    return uplinks && uplinks[source] !== uplinks[destination] ? BETWEEN_SWITCHES : level;
  }

  portOf(rank: number, route: number): number {
    return route >= NETWORK ? this.cards[rank] : rank;
  }

  /** Only on a platform with switches. */
  uplinkOf(rank: number): number {
    return (this.uplinks as Int32Array)[rank];
  }

  /** How long the bytes take through a rank's or a card's port that they have to themselves. */
  portUs(bytes: number, route: number): number {
    return transferUs(bytes, this.links[route].bandwidthGBps);
  }

  uplinkUs(bytes: number): number {
    return transferUs(bytes, this.uplinkGBps);
  }
}
