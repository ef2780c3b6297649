// What the editor shows of a program's run, beside its output.
import { baseOf, scalingOf } from '../../../../testing/simulation/scaling.js';
import type { Trace } from '../../../../trace/trace.js';
import { formatTime } from '../../../drawing/units.js';
import type { Timing } from '../../../worker/protocol.js';
import { button, html } from '../../dom.js';
import { TraceModel } from '../../trace/model.js';
import { Navigator } from '../../trace/navigator.js';
import { TimelineView } from '../../trace/timeline-view.js';
import { tally } from '../../trace/words.js';

const percent = (share: number | null): string =>
  share === null ? '-' : `${Math.round(100 * share)}%`;

export function timingsTable(timings: readonly Timing[], basis: string): HTMLElement {
  const compares = timings.length > 1;
  const head = [
    'ranks',
    'simulated time',
    ...(compares ? ['speed-up', 'efficiency'] : []),
    'waiting',
  ];
  const rows = scalingOf(timings).map(({ ranks, timeUs, speedUp, efficiency, waitingShare }) => {
    const gains = [speedUp?.toFixed(2) ?? '-', percent(efficiency)];
    return [String(ranks), formatTime(timeUs), ...(compares ? gains : []), percent(waitingShare)];
  });
  const { ranks: fewest } = baseOf(timings);
  const against = compares && fewest > 1 && ` Speed-ups are against ${fewest} ranks.`;
  const row = (tag: 'th' | 'td', texts: string[]): HTMLElement =>
    html(
      'tr',
      {},
      texts.map((text) => html(tag, {}, text)),
    );
  return html(
    'table',
    { class: 'timings' },
    html('caption', { class: 'muted' }, basis, against),
    row('th', head),
    rows.map((texts) => row('td', texts)),
  );
}

export function traceView(trace: Trace): HTMLElement {
  const { outcome } = trace;
  // A simulated clock stops with its job, which would leave no room for the calls that never end.
  const time = outcome.time * (outcome.failure === undefined ? 1 : 1.5);
  const navigator = new Navigator(new TraceModel({ ...trace, outcome: { ...outcome, time } }));
  const view = new TimelineView(navigator, () => view.element.offsetWidth > 0 && view.render());
  const zoom = (label: string, name: string, change: () => void): HTMLElement =>
    button(label, () => (change(), view.render()), { class: 'quiet', 'aria-label': name });
  const { ranks, messages } = navigator.model;
  const caption = html(
    'figcaption',
    {},
    html(
      'h3',
      {},
      `Trace of ${tally(ranks, 'rank')} and ${tally(messages.items.length, 'message')}; blank is computing`,
    ),
    zoom('−', 'Zoom out', () => navigator.zoom(1 / 2)),
    zoom('+', 'Zoom in', () => navigator.zoom(2)),
    zoom('Fit', 'Show the whole trace', () => navigator.fit()),
  );
  const style = `--rows: ${ranks}`;
  return html('figure', { class: 'trace', style }, caption, view.element);
}
