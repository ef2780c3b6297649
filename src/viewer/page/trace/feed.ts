import type { Trace } from '../../../trace/trace.js';
import type { Span } from '../../../trace/span.js';
import { unpackSpans, type PackedUpdate, type TracePageData } from '../../../trace/packed.js';

/** Arranging a long trace takes a while, so updates get at most this share of the time. */
const BUSY_SHARE = 0.2;

/** Calls `show` with the trace, and again as a live one grows. `live` tells whether more may come. */
export function followTrace(
  { header, whole }: TracePageData,
  show: (trace: Trace, live: boolean) => void,
): void {
  if (whole)
    return show({ header, spans: unpackSpans(whole.added), outcome: whole.outcome }, false);

  const ended: Span[] = [];
  let open: Span[] = [];
  let outcome = { time: 0 };
  let timer: ReturnType<typeof setTimeout> | undefined;
  let pause = 0;
  const socket = new WebSocket(`ws://${location.host}/`);
  const showSoon = (): void => {
    timer ??= setTimeout(() => {
      const began = performance.now();
      show({ header, spans: ended.concat(open), outcome }, socket.readyState <= WebSocket.OPEN);
      pause = (performance.now() - began) / BUSY_SHARE;
      timer = undefined;
    }, pause);
  };
  socket.onopen = socket.onclose = showSoon;
  socket.onmessage = ({ data }: MessageEvent<string>) => {
    const update = JSON.parse(data) as PackedUpdate;
    for (const span of unpackSpans(update.added)) ended.push(span);
    if (update.open === undefined) return;
    open = unpackSpans(update.open);
    outcome = update.outcome;
    showSoon();
  };
}
