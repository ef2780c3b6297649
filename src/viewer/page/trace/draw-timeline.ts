import type { Span } from '../../../trace/span.js';
import { DANGER, INK, LEVEL_STYLES, MUTED, RULE, SPAN_COLOURS } from '../../drawing/palette.js';
import { drawMessages } from './draw-messages.js';
import { fitted, SvgPen, TEXT_SIZE, widthOf, type Pen } from './pen.js';
import { AXIS_HEIGHT, type Band, type TimelineLayout } from './timeline-layout.js';
import { describeSpan, preciseTime } from './words.js';

const TICK_SPACING = 90;
const NARROWEST_GAP = 1.5;
const LEGEND_LINE = 20;

export function drawTimeline(pen: Pen, layout: TimelineLayout): void {
  const { model, window, bands } = layout;
  const labels: (() => void)[] = [];
  model.rows.forEach((row, rank) => {
    for (const band of bands) {
      const spans = row[band.kind].during(window.from, window.to);
      labels.push(...drawBand(pen, layout, rank, band, spans));
    }
  });
  drawRankNames(pen, layout);
  drawAxis(pen, layout);
  drawMessages(pen, layout);
  for (const drawLabel of labels) drawLabel();
}

export function timelineSvg(layout: TimelineLayout, title: string): string {
  const pen = new SvgPen();
  drawTimeline(pen, layout);
  const [width, legendTop] = [layout.width, layout.height + 6];
  return pen.file({ width, height: legendTop + drawLegend(pen, legendTop, width) }, title);
}

/** Spans too small to tell apart become one bar. The labels are left to go on top of everything. */
function drawBand(
  pen: Pen,
  layout: TimelineLayout,
  rank: number,
  { kind, top, height }: Band,
  spans: readonly Span[],
): (() => void)[] {
  const { model, left, right } = layout;
  const colour = SPAN_COLOURS[kind];
  const y = layout.y(rank) + top;
  const thickness = height > 8 && kind !== 'wait' ? height - 1 : height;
  const labels: (() => void)[] = [];
  const troubled = new Map<number, number>();
  let [barStart, barEnd, labelled] = [0, -Infinity, 0];
  const drawBar = (): void => {
    if (barEnd > 0) pen.rect(barStart, y, Math.max(barEnd - barStart, 1), thickness, colour);
  };
  for (const span of spans) {
    const start = Math.max(layout.x(span.start), left);
    const end = Math.min(layout.x(span.end ?? model.end), right);
    const wide = end - start > 4 * NARROWEST_GAP;
    if (start > barEnd + (wide ? 0 : NARROWEST_GAP)) {
      drawBar();
      barStart = start;
    }
    barEnd = Math.max(barEnd, wide ? end - 1 : end);

    const stuck = span.end === undefined && model.over;
    if ((stuck || span.error) && kind !== 'wait') troubled.set(Math.round(start), end);
    const named = span.name !== 'wait';
    if (!wide || !named || height < TEXT_SIZE || start < labelled) continue;
    const label = fitted(`${describeSpan(span)}${stuck ? ': never ended' : ''}`, end - start - 8);
    labels.push(() => {
      // The bar's own colour dims the arrows that would cross the letters.
      const middle = y + height / 2;
      pen.rect(start + 5, middle - TEXT_SIZE / 2, widthOf(label), TEXT_SIZE, colour, 0.75);
      pen.text(start + 6, middle, label);
    });
    labelled = start + widthOf(label);
  }
  drawBar();
  for (const [start, end] of troubled) outline(pen, start, y, end, y + thickness);
  return labels;
}

function outline(pen: Pen, left: number, top: number, right: number, bottom: number): void {
  pen.line([left, top, right, top, right, bottom, left, bottom, left, top], DANGER);
}

function drawRankNames(pen: Pen, layout: TimelineLayout): void {
  const { model, rowHeight, left, right, hostWidth } = layout;
  const every = 2 ** Math.max(0, Math.ceil(Math.log2(TEXT_SIZE / rowHeight)));
  let hostNamedAt = -Infinity;
  pen.text(left - 6, AXIS_HEIGHT / 2, 'rank', MUTED, 'end');
  model.hosts.forEach((host, rank) => {
    const y = layout.y(rank);
    const newHost = host !== model.hosts[rank - 1];
    // Where rows are thin, a rule for every host would run through the names.
    const isNamed = newHost && y >= hostNamedAt + TEXT_SIZE + 2;
    if (isNamed) pen.rect(0, y, hostWidth, 1, RULE);
    if (newHost || every === 1) pen.rect(left, y, right - left, 1, newHost ? MUTED : RULE, 0.6);
    if (rank % every === 0) pen.text(left - 6, y + rowHeight / 2, String(rank), INK, 'end');
    if (!isNamed) return;
    pen.text(0, y + Math.max(rowHeight / 2, 8), fitted(host, hostWidth - 4), MUTED);
    hostNamedAt = y;
  });
}

function drawAxis(pen: Pen, layout: TimelineLayout): void {
  const { model, window, left, right, width } = layout;
  const least = ((window.to - window.from) * TICK_SPACING) / (right - left);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  const first = Math.ceil((window.from - model.start) / step) * step;
  for (let time = first; model.start + time <= window.to; time += step) {
    const x = layout.x(model.start + time);
    const label = time === 0 ? '0' : preciseTime(time, step);
    pen.rect(x, 4, 1, AXIS_HEIGHT - 4, RULE);
    if (x + 4 + widthOf(label) <= width) pen.text(x + 4, AXIS_HEIGHT / 2, label, MUTED);
  }
}

/** Draws the key to a timeline from `top` down, if given a pen, and gives its height. */
export function drawLegend(pen: Pen | undefined, top: number, width: number): number {
  let [x, y] = [0, top + LEGEND_LINE / 2];
  const entry = (label: string, sampleWidth: number, drawSample: (pen: Pen) => void): void => {
    const length = sampleWidth + 4 + widthOf(label);
    if (x + length > width) [x, y] = [0, y + LEGEND_LINE];
    if (pen) drawSample(pen);
    pen?.text(x + sampleWidth + 4, y, label);
    x += length + 8;
  };
  for (const { label, colour, dashes } of Object.values(LEVEL_STYLES)) {
    entry(label, 24, (sample) => sample.line([x, y, x + 24, y], colour, dashes));
  }
  for (const [kind, colour] of Object.entries(SPAN_COLOURS)) {
    entry(kind, 12, (sample) => sample.rect(x, y - 6, 12, 12, colour));
  }
  return y + LEGEND_LINE / 2 - top;
}
