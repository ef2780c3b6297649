import type { Topology } from '../../ucg/topology.js';
import { at, type Point } from './arrows.js';
import { MUTED, NODE_FILL, PAPER } from './palette.js';
import { CENTRED, label, textWidth, type Size } from './picture.js';
import { shape, type Shape } from './shape.js';

/** The room between two sockets and between two nodes, where a rank takes 1. */
const [SOCKET_GAP, NODE_GAP] = [0.2, 0.5];
/** A smaller dot has its number beside it. */
const LEAST_NUMBERED_DOT = 8;

/** Seats the ranks around a circle, node by node and socket by socket, so no message hides one. */
export class Circle {
  readonly centre: Point;
  readonly dot: number;
  readonly numbersInside: boolean;
  /** The length of circle that each rank has. */
  readonly pitch: number;
  /** The ranks of each socket of each node. */
  readonly nodes: number[][][] = [];
  private readonly radius: number;
  private readonly angles: number[] = [];

  constructor(topology: Topology, { width, height }: Size) {
    for (let rank = 0; rank < topology.layout.ranks; rank++) {
      ((this.nodes[topology.nodeOf(rank)] ??= [])[topology.socketOf(rank)] ??= []).push(rank);
    }
    const seats: number[] = [];
    let length = 0;
    for (const sockets of this.nodes) {
      for (const ranks of sockets) {
        for (const rank of ranks) seats[rank] = length++;
        if (sockets.length > 1) length += SOCKET_GAP;
      }
      if (this.nodes.length > 1) length += NODE_GAP;
    }
    // The first node is centred at the top, where its name reads level.
    const middle = seats[this.nodes[0].flat().at(-1) as number] / 2;
    const top = this.nodes.length > 1 ? middle : 0;
    this.angles = seats.map((seat) => (2 * Math.PI * (seat - top)) / length);

    const room = Math.min(width, height) / 2 - 18;
    const dotFor = (outer: number): number =>
      Math.min(outer / 8, (0.4 * 2 * Math.PI * outer) / (length + 0.4 * 2 * Math.PI * 1.5));
    this.numbersInside = dotFor(room) >= LEAST_NUMBERED_DOT;
    const outer = this.numbersInside ? room : room - (topology.layout.ranks > 100 ? 22 : 16);
    this.dot = dotFor(outer);
    this.radius = outer - 1.5 * this.dot;
    this.pitch = (2 * Math.PI * this.radius) / length;
    this.centre = { x: width / 2, y: height / 2 };
  }

  seat(rank: number, outward = 0): Point {
    return this.pointAt(this.angles[rank], this.radius + outward);
  }

  /** A band behind each node, with a lighter one for each socket if it has several. */
  drawBands(): Shape[] {
    return this.nodes.flatMap((sockets, node) => [
      this.band(sockets.flat(), 3 * this.dot, NODE_FILL),
      ...(sockets.length > 1
        ? sockets.map((ranks) => this.band(ranks, 2.45 * this.dot, PAPER))
        : []),
      ...this.nodeName(node, sockets.flat()),
    ]);
  }

  private band(ranks: number[], width: number, colour: string): Shape {
    const [first, last] = [ranks[0], ranks[ranks.length - 1]];
    const long = this.angles[last] - this.angles[first] > Math.PI ? 1 : 0;
    const arc = `A${this.radius.toFixed(1)} ${this.radius.toFixed(1)} 0 ${long} 1 ${at(this.seat(last))}`;
    return shape('path', {
      d: `M${at(this.seat(first))}${first === last ? 'h0.01' : arc}`,
      fill: 'none',
      stroke: colour,
      'stroke-width': width,
      'stroke-linecap': 'round',
    });
  }

  private nodeName(node: number, ranks: number[]): Shape[] {
    const radius = Math.min(this.centre.x, this.centre.y) - 8;
    const room = (2 * Math.PI * radius) / this.nodes.length - 6;
    const name = [`node ${node}`, `n${node}`].find(
      (text) => textWidth(text.replace(/\d+/, String(this.nodes.length)), 12) <= room,
    );
    if (name === undefined) return [];
    const ends = this.angles[ranks[0]] + this.angles[ranks[ranks.length - 1]];
    const angle = this.nodes.length > 1 ? ends / 2 : 0;
    const upright = (angle * 180) / Math.PI + (Math.cos(angle) < -0.01 ? 180 : 0);
    const point = this.pointAt(angle, radius);
    const transform = `rotate(${upright.toFixed(1)} ${at(point)})`;
    return [label(name, point.x, point.y, 12, { ...CENTRED, fill: MUTED, transform })];
  }

  private pointAt(angle: number, radius: number): Point {
    const { x, y } = this.centre;
    return { x: x + radius * Math.sin(angle), y: y - radius * Math.cos(angle) };
  }
}
