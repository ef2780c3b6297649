import { expect, test } from 'vitest';
import { builtInRegistry } from '../../src/ucg/registry.js';
import { builtFile } from '../../src/viewer/page-html.js';
import { excerptsOf } from '../../src/viewer/page/playground/excerpts.js';

const library = JSON.parse(builtFile('sources.json'));
const ring = builtInRegistry.get('allreduce', 'ring');
const namesOf = (excerpts) => excerpts.map(({ name }) => name).sort();

test('every built-in algorithm has its own source', () => {
  for (const algorithm of builtInRegistry.all) {
    const { text } = excerptsOf(algorithm, library)[0];
    expect(text).toContain(`collective: '${algorithm.collective}'`);
    expect(text).toContain(`name: '${algorithm.name}'`);
  }
});

test('the building blocks that it calls follow, and no others', () => {
  expect(namesOf(excerptsOf(ring, library))).toEqual([
    'evenBlocks',
    'neighbors',
    'ring',
    'ringAllgather',
    'ringReduceScatter',
    'wrap',
  ]);
});

test("a user's name is a building block only if it is imported", () => {
  const text = "import { fanOut } from 'ucg-emu';\nconst neighbors = 1;\nfanOut(neighbors);";
  const excerpts = excerptsOf(ring, library, [{ path: 'mine.ts', text }]);
  expect(namesOf(excerpts)).toEqual(['fanOut', 'mine.ts']);
});
