import type { SpanKind } from '../../../trace/span.js';
import type { TraceModel } from './model.js';
import { widthOf } from './pen.js';

export const AXIS_HEIGHT = 22;
const ROW_HEIGHTS = { least: 7, most: 140, withPhases: 64 };
const HOST_SHARE = 0.1;
/** Cut shorter than this, a host's name says nothing. */
const LEAST_HOST_WIDTH = 50;

/** The stretch of time on show. */
export interface Window {
  readonly from: number;
  readonly to: number;
}

/** Where a kind of span lies within a rank's row. */
export interface Band {
  readonly kind: SpanKind;
  readonly top: number;
  readonly height: number;
}

/** Where ranks and times are in a timeline of some width, which tries to stay within `room`. */
export class TimelineLayout {
  readonly rowHeight: number;
  readonly height: number;
  readonly hostWidth: number;
  readonly left: number;
  readonly right: number;
  /** From the back to the front. */
  readonly bands: readonly Band[];

  constructor(
    readonly model: TraceModel,
    readonly window: Window,
    readonly width: number,
    room: number,
  ) {
    const share = Math.floor((room - AXIS_HEIGHT) / model.ranks);
    this.rowHeight = Math.min(Math.max(share, ROW_HEIGHTS.least), ROW_HEIGHTS.most);
    this.height = AXIS_HEIGHT + model.ranks * this.rowHeight;
    const longestHost = Math.max(...model.hosts.map(widthOf));
    const hostRoom = width * HOST_SHARE;
    this.hostWidth =
      longestHost > hostRoom && hostRoom < LEAST_HOST_WIDTH
        ? 0
        : Math.min(longestHost, hostRoom) + 8;
    this.left = this.hostWidth + widthOf('rank') + 8;
    this.right = width - 8;
    this.bands = bandsOf(model, this.rowHeight);
  }

  x(time: number): number {
    const { from, to } = this.window;
    return this.left + ((time - from) / (to - from)) * (this.right - this.left);
  }

  timeAt(x: number): number {
    const { from, to } = this.window;
    return from + ((x - this.left) / (this.right - this.left)) * (to - from);
  }

  y(rank: number): number {
    return AXIS_HEIGHT + rank * this.rowHeight;
  }

  rankAt(y: number): number {
    return Math.floor((y - AXIS_HEIGHT) / this.rowHeight);
  }

  middleOf(kind: SpanKind): number {
    const { top, height } = this.bands.find((band) => band.kind === kind) ?? this.bands[0];
    return top + height / 2;
  }
}

function bandsOf(model: TraceModel, rowHeight: number): Band[] {
  const roomy = rowHeight >= ROW_HEIGHTS.withPhases;
  const shares: [SpanKind, number][] = [
    ['collective', model.has('collective') ? (roomy ? 1 : 2) : 0],
    ['phase', roomy && model.has('phase') ? 1 : 0],
    ['send', 1],
    ['receive', 1],
  ];
  const margin = Math.max(0.5, rowHeight / 12);
  const unit = (rowHeight - 2 * margin) / shares.reduce((sum, [, share]) => sum + share, 0);
  const bands: Band[] = [{ kind: 'wait', top: 0, height: rowHeight }];
  let top = margin;
  for (const [kind, share] of shares) {
    if (share > 0) bands.push({ kind, top, height: share * unit });
    top += share * unit;
  }
  return bands;
}
