import type { Tree } from '../story/pattern.js';
import { at, halfway, toward, type Point } from './arrows.js';
import { MUTED, RULE } from './palette.js';
import { CENTRED, label, textWidth, type Size } from './picture.js';
import { LEAST_NUMBERED_DOT, type Route, type Seating } from './seating.js';
import { shape, type Shape } from './shape.js';

const [MARGIN, LARGEST_DOT, TALLEST_LEVEL] = [8, 20, 130];
const SMALL_NUMBER = 10;

/** Seats the ranks as a tree: the root at the top, and each parent above its children. */
export class TreeSeating implements Seating {
  readonly dot: number;
  readonly numbersInside: boolean;
  readonly showsSockets = false;
  private readonly seats: Point[] = [];
  /** The ranks whose numbers have room beside their dots. */
  private readonly numbered = new Set<number>();

  constructor(
    private readonly tree: Tree,
    { width, height }: Size,
  ) {
    // Each leaf has a column of its own.
    const places: { column: number; level: number }[] = [];
    let columns = 0;
    const place = (rank: number, level: number): number => {
      const below = tree.children[rank].map((child) => place(child, level + 1));
      const column = below.length > 0 ? (below[0] + below[below.length - 1]) / 2 : columns++;
      places[rank] = { column, level };
      return column;
    };
    place(tree.root, 0);

    const levels = 1 + Math.max(...places.map(({ level }) => level));
    const across = (width - 2 * MARGIN) / columns;
    const down = Math.min(TALLEST_LEVEL, (height - 2 * MARGIN) / levels);
    this.dot = Math.min(LARGEST_DOT, 0.44 * across, 0.28 * down);
    this.numbersInside = this.dot >= LEAST_NUMBERED_DOT;
    this.seats = places.map(({ column, level }) => ({
      x: MARGIN + (column + 0.5) * across,
      y: height / 2 + (level - (levels - 1) / 2) * down,
    }));
    const room = textWidth(String(places.length - 1), SMALL_NUMBER) + 2;
    this.seats.forEach(({ x, y }, rank) => {
      const crowds = (other: number): boolean =>
        Math.abs(this.seats[other].y - y) < 2 * (this.dot + 7) + SMALL_NUMBER &&
        Math.abs(this.seats[other].x - x) < room;
      if (this.numbersInside || ![...this.numbered].some(crowds)) this.numbered.add(rank);
    });
  }

  seat(rank: number): Point {
    return this.seats[rank];
  }

  route(src: number, dst: number): Route {
    const [from, to] = [this.seats[src], this.seats[dst]];
    const margin = this.dot + 1.5;
    return [toward(from, to, margin), halfway(from, to), toward(to, from, margin)];
  }

  drawNumber(rank: number, fill: string): Shape | undefined {
    if (!this.numbered.has(rank)) return undefined;
    const { x, y } = this.seats[rank];
    const style = { ...CENTRED, fill };
    if (this.numbersInside) return label(String(rank), x, y, Math.min(20, this.dot * 1.15), style);
    const side = this.tree.children[rank].length > 0 ? -1 : 1;
    return label(String(rank), x, y + side * (this.dot + 7), SMALL_NUMBER, style);
  }

  /** The branches, which stay while the messages come and go. */
  drawBackground(): Shape[] {
    const { name, children } = this.tree;
    const branches = children.flatMap((own, parent) =>
      own.map((child) => `M${at(this.seats[parent])}L${at(this.seats[child])}`),
    );
    return [
      shape('path', { class: 'branches', d: branches.join(''), stroke: RULE }),
      ...(name ? [label(name, MARGIN, 2 * MARGIN, 12, { fill: MUTED })] : []),
    ];
  }
}
