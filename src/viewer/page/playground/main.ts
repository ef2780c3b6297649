import { html, pageData } from '../dom.js';
import { EXAMPLES } from './examples.js';
import { loadKit } from './load-kit.js';
import type { PlaygroundData } from './page-data.js';
import { Playground } from './playground.js';

const data = pageData<PlaygroundData>();
const opening = Object.keys(data.opening).length > 0 ? data.opening : EXAMPLES[0].fields;
const pane = new Playground(loadKit(data), opening);
const header = html('header', { class: 'top' }, html('h1', {}, 'ucg-emu'), pane.menu);
document.body.append(header, pane.element);
addEventListener('hashchange', () => pane.readUrl());
pane.readUrl();
