import type { Point } from './arrows.js';
import type { Shape } from './shape.js';

/** A smaller dot has its number beside it. */
export const LEAST_NUMBERED_DOT = 8;

/** The start, control point and end of a curve. */
export type Route = [Point, Point, Point];

/** Where the ranks sit in a picture, and how messages get from one to another. */
export interface Seating {
  /** The radius of a rank. */
  readonly dot: number;
  readonly numbersInside: boolean;
  readonly showsSockets: boolean;
  seat(rank: number): Point;
  /** It keeps `aside` to the right, so that both halves of an exchange show. */
  route(src: number, dst: number, aside: number): Route;
  drawNumber(rank: number, fill: string): Shape | undefined;
  drawBackground(): Shape[];
}
