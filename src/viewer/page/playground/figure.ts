import { drawLegend, sheetSvg, toSvg, type Picture } from '../../drawing/picture.js';
import { button, download, fill, html, toElement } from '../dom.js';

export function saveSvg(name: string, svg: string): void {
  download(`${name.replace(/[^\w.]+/g, '-').toLowerCase()}.svg`, svg, 'image/svg+xml');
}

/** A picture with its title and legend, drawn to fit its place, which can be saved by itself. */
export class Figure {
  readonly element: HTMLElement;
  private readonly title = html('h3');
  private readonly canvas = html('div', { class: 'canvas' });
  private readonly legend = html('div');
  private picture: Picture | undefined;

  /** @param heading gives the heading of a saved file */
  constructor(kind: string, heading: () => string) {
    const save = (): void => {
      if (this.picture) saveSvg(`${heading()} ${kind}`, sheetSvg(heading(), [], [this.picture]));
    };
    const saver = button('SVG', save, { class: 'quiet', title: 'Save this picture as SVG' });
    const caption = html('figcaption', {}, this.title, saver);
    this.element = html('figure', { class: kind }, caption, this.canvas, this.legend);
  }

  /** Where the picture starts, from the top of the page. */
  get top(): number {
    return this.canvas.getBoundingClientRect().top + scrollY;
  }

  get width(): number {
    return Math.max(240, Math.floor(this.canvas.getBoundingClientRect().width));
  }

  show(picture: Picture): void {
    this.picture = picture;
    fill(this.title, picture.title);
    fill(this.canvas, toElement(toSvg(picture, { role: 'img', 'aria-label': picture.title })));
    fill(this.legend, toElement(toSvg(drawLegend(picture.keys, picture.width))));
  }
}
