// One drawing goes to a canvas, which is fast enough for any trace, or to SVG, for slides.
import { FONT, IN_THE_DARK, INK, PAPER } from '../../drawing/palette.js';
import { label, moved, toSvg, type Size } from '../../drawing/picture.js';
import { shape, toMarkup, type Shape } from '../../drawing/shape.js';
import { darkMode } from '../dom.js';

export const TEXT_SIZE = 12;
/** On the wide side, so that a text which is cut to fit does fit. */
const CHARACTER_WIDTH = 6.9;

export type Anchor = 'start' | 'middle' | 'end';

export interface Pen {
  rect(x: number, y: number, width: number, height: number, fill: string, opacity?: number): void;
  /** @param points x and y in turn */
  line(points: readonly number[], colour: string, dashes?: readonly number[]): void;
  /** `y` is the middle of the letters. */
  text(x: number, y: number, text: string, colour?: string, anchor?: Anchor): void;
}

export function widthOf(text: string): number {
  return text.length * CHARACTER_WIDTH;
}

/** As much of the text as fits; nothing, if that would be too little to read. */
export function fitted(text: string, width: number): string {
  const room = Math.floor(width / CHARACTER_WIDTH);
  if (text.length <= room) return text;
  return room < 6 ? '' : `${[...text].slice(0, room - 1).join('')}…`;
}

const LINE_WIDTH = 1.3;
const MARGIN = 10;

/** Gives the canvas this size and clears it. */
export function canvasPen(canvas: HTMLCanvasElement, width: number, height: number): Pen {
  const scale = devicePixelRatio;
  const pixels = { width: Math.round(width * scale), height: Math.round(height * scale) };
  if (canvas.width !== pixels.width || canvas.height !== pixels.height) {
    Object.assign(canvas, pixels);
  }
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  context.setTransform(scale, 0, 0, scale, 0, 0);
  context.clearRect(0, 0, width, height);
  context.font = `${TEXT_SIZE}px ${FONT}`;
  context.textBaseline = 'middle';
  context.lineWidth = LINE_WIDTH;
  const dark = darkMode().matches;
  const shown = (colour: string): string => (dark && IN_THE_DARK[colour]) || colour;
  return {
    rect(x, y, across, down, fill, opacity = 1) {
      context.fillStyle = shown(fill);
      context.globalAlpha = opacity;
      context.fillRect(x, y, across, down);
      context.globalAlpha = 1;
    },
    line(points, colour, dashes = []) {
      context.strokeStyle = shown(colour);
      context.setLineDash(dashes);
      context.beginPath();
      for (let i = 0; i < points.length; i += 2) context.lineTo(points[i], points[i + 1]);
      context.stroke();
    },
    text(x, y, text, colour = INK, anchor = 'start') {
      context.fillStyle = shown(colour);
      context.textAlign = anchor === 'middle' ? 'center' : anchor;
      context.fillText(text, x, y);
    },
  };
}

export class SvgPen implements Pen {
  private readonly shapes: Shape[] = [];

  rect(x: number, y: number, width: number, height: number, fill: string, opacity?: number): void {
    this.shapes.push(shape('rect', { x, y, width, height, fill, opacity }));
  }

  line(points: readonly number[], stroke: string, dashes: readonly number[] = []): void {
    const line = { points: points.map((each) => each.toFixed(1)).join(' '), stroke, fill: 'none' };
    const style = { 'stroke-width': LINE_WIDTH, 'stroke-dasharray': dashes.join(' ') || undefined };
    this.shapes.push(shape('polyline', { ...line, ...style }));
  }

  text(x: number, y: number, text: string, fill = INK, anchor: Anchor = 'start'): void {
    this.shapes.push(label(text, x, y, TEXT_SIZE, { fill, 'text-anchor': anchor }));
  }

  /** The SVG file of all that has been drawn, with a margin around it. */
  file(drawn: Size, title: string): string {
    const size = { width: drawn.width + 2 * MARGIN, height: drawn.height + 2 * MARGIN };
    const paper = shape('rect', { ...size, fill: PAPER });
    const shapes = [shape('title', {}, title), paper, moved(MARGIN, MARGIN, this.shapes)];
    return `${toMarkup(toSvg({ ...size, shapes }, { xmlns: 'http://www.w3.org/2000/svg' }))}\n`;
  }
}
