import { FONT, INK, MUTED, PAPER } from './palette.js';
import { shape, toMarkup, type Attributes, type Shape } from './shape.js';

/** One entry of a legend. Its mark fills a box of `MARK` with its corner at the origin. */
export interface Key {
  readonly label: string;
  readonly mark: Shape;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Drawing extends Size {
  readonly shapes: readonly Shape[];
}

export interface Picture extends Drawing {
  readonly title: string;
  readonly keys: readonly Key[];
  /** What is at a point, for parts too small to have a title of their own. */
  describe?(point: { readonly x: number; readonly y: number }): string | undefined;
}

export const MARK: Size = { width: 22, height: 12 };
const MARGIN = 20;

/** A generous guess, since there may be no browser to measure with. */
export function textWidth(text: string, size: number): number {
  return text.length * size * (/[a-z]{3}/i.test(text) ? 0.57 : 0.64);
}

/** Text, centred on `y`. Not every program that opens SVG knows `dominant-baseline`. */
export function label(text: string, x: number, y: number, size: number, more?: Attributes): Shape {
  return shape('text', { x, y: y + size * 0.35, 'font-size': size, fill: INK, ...more }, text);
}

export const CENTRED: Attributes = { 'text-anchor': 'middle' };
export const FLUSH_RIGHT: Attributes = { 'text-anchor': 'end' };

export function moved(x: number, y: number, shapes: readonly Shape[]): Shape {
  return shape('g', { transform: `translate(${pointText(x, y)})` }, shapes);
}

export function pointText(x: number, y: number): string {
  return `${Math.round(x * 10) / 10} ${Math.round(y * 10) / 10}`;
}

export function boxKey(text: string, style: Attributes): Key {
  return { label: text, mark: shape('rect', { ...MARK, rx: 2, ...style }) };
}

export function lineKey(text: string, style: Attributes): Key {
  const d = `M0 ${MARK.height / 2}h${MARK.width}`;
  return { label: text, mark: shape('path', { d, 'stroke-width': 3, ...style }) };
}

export function drawLegend(keys: readonly Key[], width: number): Drawing {
  const [size, lineHeight] = [12, 18];
  let [x, y] = [0, 4];
  const shapes = keys.map(({ label: text, mark }) => {
    const length = MARK.width + 5 + textWidth(text, size);
    if (x > 0 && x + length > width) [x, y] = [0, y + lineHeight];
    const words = label(text, MARK.width + 5, MARK.height / 2, size, { fill: MUTED });
    const entry = moved(x + 1, y, [mark, words]);
    x += length + 12;
    return entry;
  });
  return { width, height: y + lineHeight - 4, shapes };
}

export function toSvg({ width, height, shapes }: Drawing, attributes: Attributes = {}): Shape {
  const viewBox = `0 0 ${pointText(width, height)}`;
  return shape('svg', { width, height, viewBox, 'font-family': FONT, ...attributes }, shapes);
}

function wrapText(text: string, size: number, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer, size) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

/** A whole SVG file: a heading, paragraphs, and pictures side by side with their legends. */
export function sheetSvg(heading: string, notes: readonly string[], pictures: Picture[]): string {
  const width = pictures.reduce((sum, picture) => sum + picture.width + MARGIN, MARGIN);
  const shapes: Shape[] = [];
  let top = MARGIN;
  const write = (text: string, size: number, bold: boolean): void => {
    for (const line of wrapText(text, bold ? size * 1.1 : size, width - 2 * MARGIN)) {
      shapes.push(label(line, MARGIN, top + size / 2, size, { 'font-weight': bold ? 600 : 400 }));
      top += size * 1.5;
    }
  };
  write(heading, 18, true);
  for (const note of notes.filter(Boolean)) write(note, 14, false);

  let [left, height] = [MARGIN, top];
  for (const picture of pictures) {
    const legend = drawLegend(picture.keys, picture.width);
    shapes.push(
      label(picture.title, left, top + 16, 13, { fill: MUTED, 'font-weight': 600 }),
      moved(left, top + 30, picture.shapes),
      moved(left, top + 34 + picture.height, legend.shapes),
    );
    left += picture.width + MARGIN;
    height = Math.max(height, Math.ceil(top + 34 + picture.height + legend.height + MARGIN));
  }
  const page = [shape('title', {}, heading), shape('rect', { width, height, fill: PAPER })];
  const sheet = { width, height, shapes: [...page, ...shapes] };
  return `${toMarkup(toSvg(sheet, { xmlns: 'http://www.w3.org/2000/svg' }))}\n`;
}
