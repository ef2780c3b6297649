import { darkMode, html } from '../dom.js';
import { tooManyForArrows } from './draw-messages.js';
import { drawLegend, drawTimeline, timelineSvg } from './draw-timeline.js';
import type { Navigator } from './navigator.js';
import { canvasPen } from './pen.js';
import { TimelineLayout } from './timeline-layout.js';
import { tally, describeFully } from './words.js';

const DRAG_PIXELS = 4;
const HINT = 'Drag to pan, scroll to zoom, click to place the cursor, point for details.';

/** The ranks' timelines. Moving the cursor does not draw them again. */
export class TimelineView {
  private readonly canvas = html('canvas', { role: 'img', 'aria-label': "Each rank's timeline" });
  private readonly cursor = html('div', { class: 'cursor' });
  private readonly frame = html('div', { class: 'frame' }, this.canvas, this.cursor);
  private readonly legend = html('canvas', { role: 'img', 'aria-label': 'Key to the colours' });
  private readonly detail = html('p', { class: 'detail muted' });
  readonly element = html('section', { class: 'timeline' }, this.frame, this.legend, this.detail);
  private layout: TimelineLayout | undefined;
  private drawnFor: unknown[] = [];
  private hint = HINT;

  constructor(
    private readonly navigator: Navigator,
    private readonly changed: () => void,
  ) {
    this.canvas.addEventListener('wheel', (event) => this.turnWheel(event), { passive: false });
    this.canvas.addEventListener('pointerdown', (event) => this.press(event));
    this.canvas.addEventListener('pointermove', (event) => this.point(event));
    this.canvas.addEventListener('pointerleave', () => (this.detail.textContent = this.hint));
    new ResizeObserver(changed).observe(this.frame);
    darkMode().addEventListener('change', changed);
  }

  render(): void {
    const { model, window, shown, cursor } = this.navigator;
    const { clientWidth: width, clientHeight: room } = this.frame;
    const inputs = [model, window, width, room, darkMode().matches];
    if (this.layout === undefined || inputs.some((input, i) => input !== this.drawnFor[i])) {
      this.drawnFor = inputs;
      this.layout = new TimelineLayout(model, shown, width, room);
      drawTimeline(canvasPen(this.canvas, width, this.layout.height), this.layout);
      drawLegend(canvasPen(this.legend, width, drawLegend(undefined, 0, width)), 0, width);
      const inView = model.messages.during(shown.from, shown.to).length;
      const crowded = `${tally(inView, 'message')} in view, drawn as marks; zoom in for arrows.`;
      this.detail.textContent = this.hint = tooManyForArrows(inView, this.layout) ? crowded : HINT;
    }
    this.cursor.hidden = cursor < shown.from || cursor > shown.to;
    this.cursor.style.translate = `${this.layout.x(cursor)}px`;
    this.cursor.style.height = `${this.layout.height}px`;
  }

  toSvg(title: string): string {
    const { model, shown } = this.navigator;
    const width = Math.max(this.frame.clientWidth, 900);
    return timelineSvg(new TimelineLayout(model, shown, width, this.frame.clientHeight), title);
  }

  private turnWheel(event: WheelEvent): void {
    const { layout, navigator } = this;
    // Over the rank numbers, the wheel scrolls a timeline that is too tall.
    if (layout === undefined || event.offsetX < layout.left) return;
    event.preventDefault();
    const { deltaX, deltaY, offsetX } = event;
    const { from, to } = navigator.shown;
    if (Math.abs(deltaX) > Math.abs(deltaY)) {
      navigator.show(from + (deltaX / layout.width) * (to - from), to - from);
    } else {
      navigator.zoom(Math.exp(-deltaY / 300), layout.timeAt(offsetX));
    }
    this.changed();
  }

  private press({ pointerId, offsetX: pressedAt }: PointerEvent): void {
    const { canvas, layout, navigator } = this;
    if (layout === undefined) return;
    const { from, to } = layout.window;
    let dragged = false;
    canvas.setPointerCapture(pointerId);
    canvas.onpointermove = ({ offsetX }) => {
      dragged ||= Math.abs(offsetX - pressedAt) > DRAG_PIXELS;
      if (!dragged) return;
      navigator.show(from + layout.timeAt(pressedAt) - layout.timeAt(offsetX), to - from);
      this.changed();
    };
    canvas.onpointerup = (event) => {
      if (!dragged) navigator.moveTo(Math.max(layout.timeAt(pressedAt), from));
      this.point(event);
      this.changed();
    };
    canvas.onlostpointercapture = () => (canvas.onpointermove = canvas.onpointerup = null);
  }

  private point({ offsetX, offsetY }: PointerEvent): void {
    const { layout } = this;
    if (layout === undefined) return;
    const rank = layout.rankAt(offsetY);
    const depth = offsetY - layout.y(rank);
    const [from, to] = [layout.timeAt(offsetX - 2), layout.timeAt(offsetX + 2)];
    const span = layout.bands
      .filter(({ top, height }) => depth >= top && depth < top + height)
      .flatMap(({ kind }) => layout.model.rows[rank]?.[kind].during(from, to).slice(0, 1) ?? [])
      .at(-1);
    this.detail.textContent = span ? describeFully(span, layout.model) : this.hint;
  }
}
