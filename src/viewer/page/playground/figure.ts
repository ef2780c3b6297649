import { drawLegend, sheetSvg, toSvg, type Picture, type Size } from '../../drawing/picture.js';
import type { Shape } from '../../drawing/shape.js';
import { button, download, fill, html, redraw, toElement } from '../dom.js';
import type { Player } from './player.js';

/** It hides the bottom of the window. */
const PLAYER_HEIGHT = 48;

export function saveSvg(name: string, svg: string): void {
  download(`${name.replace(/[^\w.]+/g, '-').toLowerCase()}.svg`, svg, 'image/svg+xml');
}

/** A click on a step's column goes to that step, and one on a rank is passed on. */
export function followClicks(
  around: HTMLElement,
  player: Pick<Player, 'seek'>,
  onRank: (rank: number) => void,
): void {
  around.addEventListener('click', ({ target }) => {
    const marked = (target as Element).closest<SVGElement>('[data-rank], [data-step]');
    const { rank, step } = marked?.dataset ?? {};
    if (step !== undefined) player.seek(Number(step));
    if (rank !== undefined) onRank(Number(rank));
  });
}

function scrolled(element: Element | null): number {
  return element ? element.scrollTop + scrolled(element.parentElement) : 0;
}

/** A picture with its title and legend, drawn to fit its place, which can be saved by itself. */
export class Figure {
  readonly element: HTMLElement;
  private readonly title = html('h3');
  private readonly canvas = html('div', { class: 'canvas' });
  private readonly legend = html('div');
  private shown: { picture: Picture; svg: Shape; size: string } | undefined;
  /** A drawing that is put off until the figure comes into view. */
  private due: (() => void) | undefined;

  /** @param heading gives the heading of a saved file */
  constructor(kind: string, heading: () => string) {
    const save = (): void => {
      this.due?.();
      if (this.shown)
        saveSvg(`${heading()} ${kind}`, sheetSvg(heading(), [], [this.shown.picture]));
    };
    const saver = button('SVG', save, { class: 'quiet', title: 'Save this picture as SVG' });
    const caption = html('figcaption', {}, this.title, saver);
    this.element = html('figure', { class: kind }, caption, this.canvas, this.legend);
    this.canvas.addEventListener('pointermove', ({ clientX, clientY }) => {
      const { left, top } = this.canvas.getBoundingClientRect();
      this.canvas.title =
        this.shown?.picture.describe?.({ x: clientX - left, y: clientY - top }) ?? '';
    });
    new IntersectionObserver(() => this.due?.(), {
      rootMargin: `0px 0px -${PLAYER_HEIGHT}px`,
    }).observe(this.canvas);
  }

  /** Where the picture starts, from the top of the page. */
  get top(): number {
    return this.canvas.getBoundingClientRect().top + scrolled(this.canvas);
  }

  get width(): number {
    return Math.max(240, Math.floor(this.canvas.getBoundingClientRect().width));
  }

  get isInView(): boolean {
    const { top, bottom } = this.canvas.getBoundingClientRect();
    return bottom > 0 && top < innerHeight - PLAYER_HEIGHT;
  }

  /** Out of view, a figure that already has its size waits, so that playing stays smooth. */
  show(size: Size, draw: (size: Size) => Picture, inView: boolean = true): void {
    const key = `${size.width} ${size.height}`;
    this.due = () => {
      this.due = undefined;
      const picture = draw(size);
      const svg = toSvg(picture, { role: 'img', 'aria-label': picture.title });
      if (this.shown?.size === key) {
        redraw(this.canvas.firstElementChild as Element, this.shown.svg, svg);
      } else {
        fill(this.title, picture.title);
        fill(this.canvas, toElement(svg));
        fill(this.legend, toElement(toSvg(drawLegend(picture.keys, picture.width))));
      }
      this.shown = { picture, svg, size: key };
    };
    if (inView || this.shown?.size !== key) this.due();
  }
}
