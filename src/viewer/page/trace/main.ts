import type { TracePageData } from '../../../trace/packed.js';
import { download, fill, html, pageData } from '../dom.js';
import { Controls } from './controls.js';
import { followTrace } from './feed.js';
import { TraceModel } from './model.js';
import { Navigator } from './navigator.js';
import { TimelineView } from './timeline-view.js';
import { TrafficView } from './traffic-view.js';
import { describeRank, problemsOf, summarise } from './words.js';

const MOST_RANKS_LISTED = 64;

const data = pageData<TracePageData>();
const { header } = data;
const navigator = new Navigator(new TraceModel({ header, spans: [], outcome: { time: 0 } }));
let renderRequested = false;

const timeline = new TimelineView(navigator, renderSoon);
const traffic = new TrafficView(navigator, renderSoon);
const controls = new Controls(navigator, renderSoon, () =>
  download('timeline.svg', timeline.toSvg(document.title), 'image/svg+xml'),
);
const summary = html('p', { class: 'summary muted' });
const problems = html('p', { class: 'problem', role: 'alert', tabindex: 0, hidden: '' });
const doingsTitle = html('h2');
const doings = html('ul', { tabindex: 0, 'aria-label': 'What each rank is doing' });

function renderSoon(): void {
  if (!renderRequested) requestAnimationFrame(render);
  renderRequested = true;
}

function render(): void {
  renderRequested = false;
  for (const view of [controls, timeline, traffic]) view.render();

  const { model, cursor } = navigator;
  const busy = model.hosts.flatMap((_, rank) => {
    const doing = describeRank(model, rank, cursor);
    return doing === '' ? [] : [{ rank, doing }];
  });
  const stuck = model.over && cursor === model.end && busy.length > 0;
  const unlisted = busy.length - MOST_RANKS_LISTED;
  doingsTitle.textContent = stuck ? 'Still waiting at the end' : 'At the cursor';
  fill(
    doings,
    busy
      .slice(0, MOST_RANKS_LISTED)
      .map(({ rank, doing }) => html('li', {}, html('b', {}, `Rank ${rank}: `), doing)),
    unlisted > 0 && html('li', { class: 'muted' }, `and ${unlisted} more ranks`),
    busy.length === 0 && html('li', { class: 'muted' }, 'No rank is in a call.'),
  );
}

document.body.append(
  html('header', {}, html('h1', { title: header.command }, header.command), summary),
  problems,
  controls.element,
  html(
    'main',
    {},
    timeline.element,
    html('aside', {}, traffic.element, html('section', { class: 'doings' }, doingsTitle, doings)),
  ),
);

followTrace(data, (trace, live) => {
  const model = (navigator.model = new TraceModel(trace));
  const state = model.over ? `exit status ${model.outcome.status}` : live ? 'running' : 'cut off';
  summary.textContent = `${summarise(model)} · ${state}`;
  const text = problemsOf(model, live).join('\n');
  if (problems.textContent !== text) problems.textContent = text;
  problems.hidden = text === '';
  renderSoon();
});
