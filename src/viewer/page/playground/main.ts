import { fill, html, pageData } from '../dom.js';
import { isEditorUrl } from './editor/documents.js';
import { Editor } from './editor/editor.js';
import { EXAMPLES } from './examples.js';
import { loadKit } from './load-kit.js';
import type { PlaygroundData } from './page-data.js';
import type { Pane } from './pane.js';
import { Playground } from './playground.js';

const data = pageData<PlaygroundData>();
const opening = Object.keys(data.opening).length > 0 ? data.opening : EXAMPLES[0].fields;

/** A tab leads back to where its pane was left. A pane is made when it is first wanted. */
const TABS: { link: HTMLAnchorElement; make(): Pane; pane?: Pane }[] = [
  {
    link: html('a', { href: `#${new URLSearchParams({ ...opening })}` }, 'Algorithms'),
    make: () => new Playground(loadKit(data), opening),
  },
  { link: html('a', { href: '#editor' }, 'Editor and lessons'), make: () => new Editor(data) },
];
const tabs = html(
  'div',
  { class: 'tabs' },
  TABS.map(({ link }) => link),
);
const header = html('header', { class: 'top' });
const place = html('div');
let current: (typeof TABS)[number] | undefined;

function route(event?: HashChangeEvent): void {
  const tab = TABS[isEditorUrl(location.hash) ? 1 : 0];
  const pane = (tab.pane ??= tab.make());
  if (tab !== current) {
    current?.pane?.leave();
    if (current && event) current.link.href = new URL(event.oldURL).hash || current.link.hash;
    current = tab;
    for (const { link } of TABS) link.ariaCurrent = link === tab.link ? 'page' : null;
    fill(header, html('h1', {}, 'ucg-emu'), tabs, pane.menu);
    fill(place, pane.element);
  }
  pane.readUrl();
}

tabs.addEventListener('click', (event) => event.target === current?.link && event.preventDefault());
document.body.append(header, place);
addEventListener('hashchange', route);
route();
