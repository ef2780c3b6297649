import type { Topology } from '../../ucg/topology.js';
import { HIGHLIGHT, MUTED, NODE_FILL } from './palette.js';
import { CENTRED, FLUSH_RIGHT, label, textWidth } from './picture.js';
import { shape, type Shape } from './shape.js';

const [LEAST_PITCH, MOST_PITCH] = [4, 90];

/** A row for each rank, grouped by node, under a line of headings. */
export class Rows {
  static readonly TOP = 20;
  readonly left: number;
  readonly pitch: number;
  /** More than was asked for, if the rows would be too thin to see. */
  readonly height: number;
  private readonly gap: number;

  constructor(
    private readonly topology: Topology,
    height: number,
  ) {
    const { ranks, nodes } = topology.layout;
    this.left = ranks > 100 ? 46 : 42;
    this.gap = nodes === ranks ? 0 : Math.min(6, (0.08 * height) / nodes);
    const room = height - Rows.TOP - (nodes - 1) * this.gap - 2;
    this.pitch = Math.min(MOST_PITCH, Math.max(LEAST_PITCH, room / ranks));
    this.height = Math.max(height, Math.ceil(this.top(ranks - 1) + this.pitch + 1));
  }

  top(rank: number): number {
    return Rows.TOP + rank * this.pitch + this.topology.nodeOf(rank) * this.gap;
  }

  middle(rank: number): number {
    return this.top(rank) + this.pitch / 2;
  }

  get bottom(): number {
    return this.top(this.topology.layout.ranks - 1) + this.pitch;
  }

  /** The nodes' bands and the ranks' numbers, as many as fit. */
  drawMargin(followed?: number): Shape[] {
    const ranks = this.topology.placement.node.map((_, rank) => rank);
    const size = Math.max(10, Math.min(14, this.pitch - 3));
    const every = Math.max(1, 2 ** Math.ceil(Math.log2((size + 3) / this.pitch)));
    const numbers = ranks
      .filter((rank) => rank % every === 0)
      .map((rank) =>
        label(String(rank), this.left - 5, this.middle(rank), size, {
          ...FLUSH_RIGHT,
          'data-rank': rank,
        }),
      );
    const bands = Array.from({ length: this.topology.layout.nodes }, (_, node) =>
      this.drawNode(
        node,
        ranks.filter((rank) => this.topology.nodeOf(rank) === node),
      ),
    );
    const marks = ranks
      .filter((rank) => rank === followed)
      .map((rank) => ({ x: 17, y: this.top(rank), width: this.left - 18, height: this.pitch }))
      .map((box) => shape('rect', { ...box, rx: 3, fill: HIGHLIGHT }));
    return [...bands, ...marks, ...numbers];
  }

  private drawNode(node: number, ranks: number[]): Shape {
    const [y, height] = [this.top(ranks[0]), ranks.length * this.pitch - 1];
    const { ppn, nodes } = this.topology.layout;
    const name = [`node ${node}`, `n${node}`].find(
      (text) => textWidth(text.replace(/\d+/, String(nodes)), 11) + 2 <= ppn * this.pitch,
    );
    const transform = `translate(7.5 ${(y + height / 2).toFixed(1)}) rotate(-90)`;
    return shape(
      'g',
      {},
      shape('rect', { y, width: 15, height, rx: 3, fill: NODE_FILL }),
      name && label(name, 0, 0, 11, { ...CENTRED, fill: MUTED, transform }),
    );
  }
}

/** A heading above the rows. */
export function heading(text: string, x: number): Shape {
  return label(text, x, Rows.TOP / 2 - 1, 11, { ...CENTRED, fill: MUTED });
}

/** The least of 1, 2, 5, 10, 20, ... or of their tenths that is `least` or more. */
export function roundStride(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}
