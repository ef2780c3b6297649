import { builtInRegistry } from '../../../ucg/registry.js';
import { describeAlgorithm } from '../../../ucg/algorithm.js';
import { html } from '../dom.js';

const items = builtInRegistry.all.map((algorithm) => html('li', {}, describeAlgorithm(algorithm)));
document.body.append(html('ul', {}, items));
