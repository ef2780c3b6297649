import { expect, test } from 'vitest';
import { runRanks } from '../../src/testing/index.js';
import { libraryOf } from '../../src/ucg/library.js';
import { builtInRegistry } from '../../src/ucg/registry.js';
import { firstWrongResult, runCase } from '../support/collective-case.js';
import { follow, usePlayground } from './playground-browser.js';

const open = usePlayground();
const [COUNT, ROOT] = [52, 5];
// Of Open MPI's, those that start transfers and wait for them later.
const isDrawn = (algorithm) =>
  libraryOf(algorithm) === 'ucg' || /^ompi-(chain|pipeline|binary-tree)$/.test(algorithm.name);
const STROKES = { socket: '#009e73', node: '#0072b2', network: '#d55e00' };

/** Steps to the end by key. An arrow's ends are read from where it is drawn, not from its label. */
function readPage() {
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  // Where there are two trees, each has all the ranks.
  const rankAt = ({ x, y }, tree) => {
    const gaps = all('.rank circle', tree).map(({ cx, cy }) =>
      Math.hypot(cx.baseVal.value - x, cy.baseVal.value - y),
    );
    return gaps.indexOf(Math.min(...gaps));
  };
  const messages = [];
  const scrubber = document.querySelector('[type=range]');
  for (let step = 0; step < Number(scrubber.max); step++) {
    document.body.dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowRight', bubbles: true }));
    for (const message of all('.message')) {
      const [line, head] = all('path', message);
      const [src, dst] = [line, head].map((path) =>
        rankAt(path.getPointAtLength(0), message.closest('[transform]')),
      );
      messages.push([src, dst, message.dataset.bytes, line.getAttribute('stroke')].join(' '));
    }
  }
  const finals = all('.buffer').map((row) =>
    all('.block.final title', row).flatMap(({ textContent }) => {
      const [, from, to, ranks] = /^elements (\d+) to (\d+): ranks? (.*)$/.exec(textContent);
      return Array.from(
        { length: to - from + 1 },
        (_, index) => `${Number(from) + index}: ${ranks}`,
      );
    }),
  );
  return { messages, finals, problem: document.querySelector('.problem')?.textContent };
}

/** By MPI's definitions: the elements that a rank must hold, and whose contributions each has. */
function rightAnswer(collective, rank, size) {
  const upTo = (last) => (last === 0 ? '0' : `0-${last}`);
  const block = (index, ranks) =>
    Array.from({ length: COUNT }, (_, i) => `${index * COUNT + i}: ${ranks}`);
  const everyBlock = Array.from({ length: size }, (_, owner) => block(owner, owner)).flat();
  return {
    allreduce: block(0, upTo(size - 1)),
    reduce: rank === ROOT ? block(0, upTo(size - 1)) : [],
    scan: block(0, upTo(rank)),
    exscan: rank > 0 ? block(0, upTo(rank - 1)) : [],
    reducescatter: block(rank, upTo(size - 1)),
    bcast: block(0, ROOT),
    scatterv: block(rank, ROOT),
    gatherv: rank === ROOT ? everyBlock : [],
    allgatherv: everyBlock,
    alltoallv: everyBlock,
    barrier: [`0: ${upTo(size - 1)}`],
  }[collective];
}

test.each([
  { sizes: [4, 4, 4], mayNotApply: false },
  { sizes: [5, 4, 4], mayNotApply: true },
])(
  'every algorithm draws what the engine does on nodes of $sizes',
  async ({ sizes, mayNotApply }) => {
    const node = sizes.flatMap((size, index) => Array(size).fill(index));
    const socket = sizes.flatMap((size) => Array.from({ length: size }, (_, index) => index % 2));
    const levelOf = (a, b) =>
      node[a] !== node[b] ? 'network' : socket[a] === socket[b] ? 'socket' : 'node';
    const page = await open();

    for (const { collective, id, name } of builtInRegistry.all.filter(isDrawn)) {
      const label = `${collective} ${name}`;
      const spec = { collective, count: COUNT, counts: node.map(() => COUNT), root: ROOT };
      const options = { placement: { node, socket }, policy: () => name, log: () => undefined };
      const { trace, results } = await runRanks(options, (world) => runCase(world, spec));
      expect(firstWrongResult(results, spec), label).toBeUndefined();

      const fields = {
        collective,
        algorithm: name,
        ranks: node.length,
        nodes: 3,
        bytes: 4 * COUNT,
        root: ROOT,
      };
      await follow(page, String(new URLSearchParams(fields)));
      const { messages, finals, problem } = await page.evaluate(readPage);
      if (mayNotApply && trace.collectives[0].algorithm !== id) {
        expect(problem, label).toContain(`${name} does not apply here: it needs`);
        continue;
      }
      const sent = trace.messages.map(({ src, dst, bytes }) =>
        [src, dst, bytes, STROKES[levelOf(src, dst)]].join(' '),
      );
      const byPair = (a, b) => a.split(' ', 2).join().localeCompare(b.split(' ', 2).join());
      expect(problem, label).toBeUndefined();
      expect(messages.sort(byPair), label).toEqual(sent.sort(byPair));
      expect(finals, label).toEqual(
        node.map((_, rank) => rightAnswer(collective, rank, node.length)),
      );
    }
  },
);
