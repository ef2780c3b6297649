import { pageData } from '../dom.js';
import { EXAMPLES } from './examples.js';
import { loadKit } from './load-kit.js';
import type { PlaygroundData } from './page-data.js';
import { Playground } from './playground.js';

const data = pageData<PlaygroundData>();
new Playground(
  loadKit(data),
  Object.keys(data.opening).length > 0 ? data.opening : EXAMPLES[0].fields,
);
