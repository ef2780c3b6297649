import type { Level } from '../../../ucg/topology.js';
import { INK, LEVEL_STYLES } from '../../drawing/palette.js';
import { formatBytes } from '../../drawing/units.js';
import { button, download, fill, html } from '../dom.js';
import { drawMatrix, MATRIX_MARGIN } from './draw-matrix.js';
import type { Navigator } from './navigator.js';
import { canvasPen, SvgPen } from './pen.js';
import { trafficUntil, type Measure, type Traffic } from './traffic.js';
import { tally } from './words.js';

const SIZE = 270;
const EXPORT_SIZE = 540;
const HINT = 'Rows send, columns receive; stronger is more.';
const COLUMNS = ['', 'messages', 'bytes'];
const MOVES: Readonly<Record<string, [number, number] | undefined>> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

/** The rank-by-rank matrix of what was sent up to the cursor, and its totals by level. */
export class TrafficView {
  private readonly canvas = html('canvas', {
    role: 'img',
    tabindex: 0,
    'aria-label': 'Traffic matrix. The arrow keys choose a pair of ranks.',
  });
  private readonly measure = html(
    'select',
    { 'aria-label': 'What the matrix measures' },
    ['bytes', 'messages'].map((name) => html('option', {}, name)),
  );
  private readonly detail = html('p', { class: 'pair muted', 'aria-live': 'polite' });
  private readonly totals = html('tbody');
  readonly element = html(
    'section',
    { class: 'traffic' },
    html(
      'div',
      { class: 'bar' },
      html('h2', {}, 'Traffic so far'),
      this.measure,
      button('SVG', () => this.save(), { 'aria-label': 'Export the matrix as SVG' }),
    ),
    this.canvas,
    this.detail,
    html(
      'table',
      {},
      html(
        'thead',
        { class: 'muted' },
        html(
          'tr',
          {},
          COLUMNS.map((name) => html('td', {}, name)),
        ),
      ),
      this.totals,
    ),
  );
  private pair: number[] | undefined;

  constructor(
    private readonly navigator: Navigator,
    changed: () => void,
  ) {
    const choose = (pair?: number[]): void => {
      const inside = pair?.every((rank) => rank >= 0 && rank < navigator.model.ranks);
      if (inside !== false) this.pair = pair;
      changed();
    };
    const rankAt = (offset: number): number => Math.floor((offset - MATRIX_MARGIN) / this.cell);
    this.canvas.onpointermove = ({ offsetX, offsetY }) => choose([offsetY, offsetX].map(rankAt));
    this.canvas.onpointerleave = this.canvas.onblur = () => choose();
    this.canvas.onfocus = () => choose(this.pair ?? [0, 0]);
    this.canvas.onkeydown = (event) => {
      const move = MOVES[event.key];
      if (move === undefined) return;
      event.preventDefault();
      choose((this.pair ?? [0, 0]).map((rank, axis) => rank + move[axis]));
    };
    this.measure.onchange = changed;
  }

  render(): void {
    const { model, cursor } = this.navigator;
    const traffic = trafficUntil(model, cursor);
    const measure = this.measure.value as Measure;
    const pen = canvasPen(this.canvas, SIZE, SIZE);
    drawMatrix(pen, model, traffic, measure, SIZE);
    if (this.pair) {
      const [y, x] = this.pair.map((rank) => MATRIX_MARGIN + rank * this.cell);
      const [right, bottom] = [x + this.cell - 1, y + this.cell - 1];
      pen.line([x, y, right, y, right, bottom, x, bottom, x, y], INK);
    }
    this.detail.textContent = this.describePair(traffic);
    fill(
      this.totals,
      Object.entries(LEVEL_STYLES).map(([level, { label, colour }]) => {
        const { messages, bytes } = traffic.levels[level as Level];
        return html(
          'tr',
          {},
          html('th', {}, html('i', { style: `background: ${colour}` }), label),
          html('td', {}, messages.toLocaleString('en')),
          html('td', {}, formatBytes(bytes)),
        );
      }),
    );
  }

  private get cell(): number {
    return (SIZE - MATRIX_MARGIN) / this.navigator.model.ranks;
  }

  private describePair({ pairs }: Traffic): string {
    if (this.pair === undefined) return HINT;
    const [from, to] = this.pair;
    const at = from * this.navigator.model.ranks + to;
    const amounts = `${tally(pairs.messages[at], 'message')}, ${formatBytes(pairs.bytes[at])}`;
    return `Rank ${from} to rank ${to}: ${amounts}`;
  }

  private save(): void {
    const { model, cursor } = this.navigator;
    const measure = this.measure.value as Measure;
    const pen = new SvgPen();
    drawMatrix(pen, model, trafficUntil(model, cursor), measure, EXPORT_SIZE);
    pen.text(MATRIX_MARGIN, EXPORT_SIZE + 14, `Traffic in ${measure}. ${HINT}`);
    const picture = pen.file({ width: EXPORT_SIZE, height: EXPORT_SIZE + 22 }, 'Traffic');
    download('traffic.svg', picture, 'image/svg+xml');
  }
}
