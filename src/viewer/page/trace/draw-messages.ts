import { DANGER, LEVEL_STYLES } from '../../drawing/palette.js';
import type { Message } from './model.js';
import type { Pen } from './pen.js';
import type { TimelineLayout } from './timeline-layout.js';

/** More arrows than this for each pixel of width hide each other, and are slow to draw. */
const ARROWS_PER_PIXEL = 0.8;
const TICK_WIDTH = 2;

export function tooManyForArrows(messages: number, { left, right }: TimelineLayout): boolean {
  return messages > (right - left) * ARROWS_PER_PIXEL;
}

export function drawMessages(pen: Pen, layout: TimelineLayout): void {
  const { model, window } = layout;
  const messages = model.messages.during(window.from, window.to);
  if (tooManyForArrows(messages.length, layout)) drawTicks(pen, layout, messages);
  else for (const message of messages) drawArrow(pen, layout, message);
}

function drawArrow(pen: Pen, layout: TimelineLayout, message: Message): void {
  const { left, right, model } = layout;
  const { colour, dashes } = LEVEL_STYLES[message.level];
  const [x0, y0] = [layout.x(message.start), layout.y(message.from) + layout.middleOf('send')];
  if (message.end === undefined) {
    if (x0 < left || !model.over || model.outcome.truncated) return;
    pen.line([x0 - 4, y0 - 4, x0 + 4, y0 + 4], DANGER);
    return pen.line([x0 - 4, y0 + 4, x0 + 4, y0 - 4], DANGER);
  }
  const [x1, y1] = [layout.x(message.end), layout.y(message.to) + layout.middleOf('receive')];
  const pointAt = (x: number): number[] => [x, y0 + ((x - x0) / (x1 - x0)) * (y1 - y0)];
  const tail = x0 < left ? pointAt(left) : [x0, y0];
  pen.line([...tail, ...(x1 > right ? pointAt(right) : [x1, y1])], colour, dashes);
  if (x1 > right || layout.rowHeight < 14) return;
  const angle = Math.atan2(y1 - y0, x1 - x0);
  const barb = (turn: number): number[] => [
    x1 - 7 * Math.cos(angle + turn),
    y1 - 7 * Math.sin(angle + turn),
  ];
  pen.line([...barb(0.4), x1, y1, ...barb(-0.4)], colour);
}

/** Marks when each rank sends. Where several sends share a mark, the farthest one colours it. */
function drawTicks(pen: Pen, layout: TimelineLayout, messages: readonly Message[]): void {
  const { left, right, model, rowHeight } = layout;
  const levels = Object.keys(LEVEL_STYLES);
  const colours = Object.values(LEVEL_STYLES).map(({ colour }) => colour);
  const columns = Math.floor((right - left) / TICK_WIDTH) + 1;
  const marks = new Int8Array(model.ranks * columns).fill(-1);
  for (const { from, start, level } of messages) {
    const column = Math.floor((layout.x(start) - left) / TICK_WIDTH);
    const at = from * columns + column;
    if (column >= 0) marks[at] = Math.max(marks[at], levels.indexOf(level));
  }
  const height = Math.max(3, rowHeight / 5);
  let first = 0;
  marks.forEach((mark, at) => {
    const next = at + 1;
    if (next % columns > 0 && marks[next] === mark) return;
    const x = left + (first % columns) * TICK_WIDTH;
    const y = layout.y(Math.floor(at / columns)) + layout.middleOf('send') - height / 2;
    if (mark >= 0) pen.rect(x, y, (next - first) * TICK_WIDTH, height, colours[mark]);
    first = next;
  });
}
