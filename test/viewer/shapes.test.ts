import { describe, expect, test } from 'vitest';
import { doubleBinaryTree } from '../../examples/algorithms/double-binary-tree.js';
import { PRESETS } from '../../src/sim/platform.js';
import { runRanks } from '../../src/testing/index.js';
import { builtInRegistry } from '../../src/ucg/registry.js';
import { storyOf } from '../../src/viewer/diagram.js';
import { seatingsOf } from '../../src/viewer/drawing/seat-ranks.js';
import { BlockTable } from '../../src/viewer/story/blocks.js';
import { givenNumber, numbersIn } from '../../src/viewer/story/numbers.js';
import { treesOf } from '../../src/viewer/story/pattern.js';

const SIZE = { width: 400, height: 400 };

/** The ranks clockwise from rank 0, as they are drawn. */
function clockwise(fields) {
  const story = storyOf(fields);
  const [{ seating }] = seatingsOf(story, SIZE);
  const angle = (rank) => Math.atan2(seating.seat(rank).x - 200, 200 - seating.seat(rank).y);
  const fromFirst = (rank) => (angle(rank) - angle(0) + 2 * Math.PI) % (2 * Math.PI);
  return [...story.ranks.keys()].sort((a, b) => fromFirst(a) - fromFirst(b));
}

describe('seats', () => {
  test.each([{ algorithm: 'ring' }, { collective: 'bcast', algorithm: 'ring', root: '3' }])(
    '%j is a ring although its ranks alternate between sockets',
    (fields) => expect(clockwise({ ...fields, ranks: '6' })).toEqual([0, 1, 2, 3, 4, 5]),
  );

  test('the circle layout seats by socket', () => {
    expect(clockwise({ algorithm: 'ring', ranks: '6', layout: 'circle' })).toEqual([
      0, 2, 4, 1, 3, 5,
    ]);
  });

  test("a binomial tree has each rank on the level of its position's number of ones", () => {
    const story = storyOf({ collective: 'bcast', algorithm: 'binomial', root: '3' });
    const [{ seating }] = seatingsOf(story, SIZE);
    const heights = [...story.ranks.keys()].map((position) => seating.seat((position + 3) % 8).y);
    const levels = [...new Set(heights)].sort((a, b) => a - b);
    expect(heights.map((y) => levels.indexOf(y))).toEqual([0, 1, 1, 2, 1, 2, 2, 3]);
  });

  test.each([
    ['allreduce', 'basic', ['']],
    ['allreduce', 'node-knomial', ['in', 'out']],
    ['allreduce', 'double-binary-tree', ['tree 1', 'tree 2']],
    ['reduce', 'knomial', ['']],
    ['allreduce', 'recursive-doubling', []],
  ])('%s %s has the trees %j', (collective, algorithm, names) => {
    const kit = {
      registry: builtInRegistry.with([doubleBinaryTree]),
      platforms: [PRESETS.ethernet],
    };
    const story = storyOf({ collective, algorithm, ranks: '16', nodes: '2', bytes: '1k' }, kit);
    expect(treesOf(story).map(({ name }) => name)).toEqual(names);
  });
});

test.each(['allreduce', 'scan', 'allgather', 'alltoall'])(
  "the numbers in %s's cells are those of a real run",
  async (collective) => {
    const [ranks, count] = [5, 7];
    const { results } = await runRanks({ ranks }, async (world) => {
      const blocks = collective === 'alltoall' ? ranks : 1;
      const mine = Int32Array.from({ length: blocks * count }, (_, index) =>
        givenNumber(collective, world.rank, index % count, Math.floor(index / count)),
      );
      const result = new Int32Array(/^all(gather|toall)/.test(collective) ? ranks * count : count);
      await world[collective](mine, result);
      return [...result];
    });
    const story = storyOf({ collective, ranks: `${ranks}`, bytes: `${4 * count}` });
    const table = new BlockTable(story);
    const drawn = story.ranks.map((_, rank) =>
      table.row(rank, story.lastRound).flatMap((block) => numbersIn(collective, block, Infinity)),
    );
    expect(drawn).toEqual(results);
  },
);
