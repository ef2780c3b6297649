import { describe, expect, test } from 'vitest';
import { defineAlgorithm, recv, send, sideBySide, start, wait } from '../../src/index.js';
import { PRESETS } from '../../src/sim/platform.js';
import { callNameOf } from '../../src/ucg/collectives.js';
import { builtInRegistry } from '../../src/ucg/registry.js';
import { diagramSvg, storyOf } from '../../src/viewer/diagram.js';
import { BlockTable } from '../../src/viewer/story/blocks.js';
import { race } from '../../src/viewer/story/curves.js';
import { describeRank, describeRound, rangesIn } from '../../src/viewer/story/narration.js';
import { fieldsOf, readSetup } from '../../src/viewer/story/setup.js';
import { storyText } from '../../src/viewer/terminal.js';
import { BROKEN } from '../support/broken-algorithms/index.js';
import { flatPlatform } from '../support/platforms.js';

const kitWith = (...algorithms) => ({
  registry: builtInRegistry.with(algorithms),
  platforms: Object.values(PRESETS),
});

const storyWith = (definition, fields) =>
  storyOf(
    { collective: definition.collective, algorithm: 'mine', ...fields },
    kitWith(defineAlgorithm({ id: 100, name: 'mine', ...definition })),
  );

const SPECIAL_NEEDS = {
  'ompi-recursive-doubling': { ranks: '8' },
  'ompi-two-proc': { ranks: '2', nodes: '1', root: '0' },
  'ompi-segmented-ring': { parameters: 'segmentBytes=16' },
};

const pairsOf = ({ messages }) => messages.map(({ src, dst }) => `${src}>${dst}`).join(' ');

/** Each rank's blocks, with `*` after a final one. */
function rowsOf(story, round) {
  const table = new BlockTable(story);
  const text = ({ ranks, state }) =>
    (rangesIn(ranks).join() || '.') + (state === 'final' ? '*' : '');
  return story.ranks.map((_, rank) => table.row(rank, round).map(text).join(' '));
}

describe('rounds', () => {
  test.each([
    ['allreduce', 'ring', 7, 2 * 6],
    ['allreduce', 'recursive-doubling', 16, 4],
    ['allreduce', 'recursive-doubling', 13, 3 + 2],
    ['allreduce', 'rabenseifner', 8, 2 * 3],
    ['bcast', 'ring', 5, 4],
    ['allgatherv', 'bruck', 13, 4],
    ['alltoallv', 'pairwise', 6, 5],
    ['allreduce', 'ring', 1, 0],
  ])("%s %s on %i ranks takes the textbook's %i steps", (collective, algorithm, ranks, steps) => {
    expect(storyOf({ collective, algorithm, ranks: String(ranks) }).lastRound).toBe(steps);
  });

  test('a message waits until both its ends are ready', () => {
    const story = storyOf({ algorithm: 'basic', ranks: '4' });
    expect(story.rounds.map(pairsOf)).toEqual(['', '1>0', '2>0', '3>0', '0>1 0>2 0>3']);
    expect(describeRank(story, 3, 2)).toMatch(/^waits in send\(0, /);
  });

  test('a message has the level that it crosses', () => {
    const { rounds } = storyOf({ algorithm: 'recursive-doubling', ranks: '8', nodes: '2' });
    const levels = rounds
      .slice(1)
      .map(({ messages }) => [...new Set(messages.map((m) => m.level))]);
    expect(levels).toEqual([['node'], ['socket'], ['network']]);
  });

  test('every round of every built-in algorithm has a sentence', () => {
    for (const { collective, name } of builtInRegistry.all) {
      const fields = {
        collective: callNameOf({ collective, regular: true }),
        algorithm: name,
        bytes: '480',
        ...SPECIAL_NEEDS[name],
      };
      const story = storyOf({ ranks: '12', nodes: '3', root: '5', ...fields });
      expect(story.fault, name).toBeUndefined();
      for (const round of story.rounds.keys())
        expect(describeRound(story, round), name).toMatch(/\w/);
    }
  });

  test.each([
    ['bcast', 'basic', 8, 7],
    ['bcast', 'binomial', 8, 3],
    ['bcast', 'binomial', 13, 4],
    ['gather', 'basic', 6, 5],
    ['allreduce', 'ring', 5, 8],
  ])(
    "in the textbook's view, %s %s on %i ranks takes %i steps",
    (collective, algorithm, ranks, steps) => {
      const { rounds, lastRound, outcome } = storyOf({
        collective,
        algorithm,
        ranks: `${ranks}`,
        bytes: '20',
        platform: 'textbook',
      });
      expect(lastRound).toBe(steps);
      for (const { messages } of rounds) {
        expect(new Set(messages.map(({ src }) => src)).size).toBe(messages.length);
        expect(new Set(messages.map(({ dst }) => dst)).size).toBe(messages.length);
      }
      // Each step takes α + nβ, with α = 10 µs and β = 1 ns.
      expect(outcome.timeUs).toBeCloseTo(steps * (10 + rounds[1].messages[0].bytes / 1000), 6);
    },
  );

  test.each([
    ['textbook', [1, 2, 4, 8]],
    ['posted', [1, 4, 7, 8]],
  ])("in the view %s, a binomial tree's holders are %j", (view, holders) => {
    const story = storyOf({ collective: 'bcast', algorithm: 'binomial', view });
    const holdersIn = (round) => rowsOf(story, round).filter((row) => row === '0*').length;
    expect([...story.rounds.keys()].map(holdersIn)).toEqual(holders);
  });

  test('a started transfer travels while later steps go on', () => {
    const steps = function* ({ group: { rank }, data }) {
      const [early, late] = [data.slice(0, 1), data.slice(1)];
      if (rank === 0) yield start(send(1, early), send(1, late));
      if (rank === 2) yield* [recv(1, early), recv(1, late)];
      if (rank !== 1) return;
      const coming = recv(0, late);
      yield recv(0, early);
      yield start(coming);
      yield send(2, early);
      yield wait(coming);
      yield send(2, late);
    };
    const story = storyWith({ collective: 'bcast', steps }, { ranks: '3', bytes: '8' });
    expect(story.rounds.map(pairsOf)).toEqual(['', '0>1', '0>1 1>2', '1>2']);
    expect(rowsOf(story, 2)).toEqual(['0* 0*', '0* 0*', '0* .']);
  });

  test('strands go at their own pace, and what follows waits for them all', () => {
    function* chain(order, rank, part) {
      const at = order.indexOf(rank);
      if (at > 0) yield recv(order[at - 1], part);
      if (at >= 0 && at < order.length - 1) yield send(order[at + 1], part);
    }
    const steps = function* ({ group: { rank }, data }) {
      const [left, right] = [data.slice(0, 1), data.slice(1)];
      yield sideBySide(chain([0, 1, 2], rank, left), chain([0, 2], rank, right));
      yield* chain([2, 1], rank, right);
    };
    const story = storyWith({ collective: 'bcast', steps }, { ranks: '3', bytes: '8' });
    expect(story.fault).toBeUndefined();
    expect(story.rounds.map(pairsOf)).toEqual(['', '0>1 0>2', '1>2', '2>1']);
  });

  test('the degree reshapes a tree', () => {
    const fields = { collective: 'bcast', algorithm: 'knomial', ranks: '9', degree: '3' };
    const [, first] = storyOf(fields).rounds;
    expect(first.messages.map(({ dst }) => dst).sort()).toEqual([1, 2, 3, 6]);
  });
});

describe('blocks', () => {
  test('a ring collects contributions block by block', () => {
    const story = storyOf({ algorithm: 'ring', ranks: '3', bytes: '12' });
    expect(rowsOf(story, 0)).toEqual(['0 0 0', '1 1 1', '2 2 2']);
    expect(rowsOf(story, 1)).toEqual(['0 0 0,2', '0-1 1 1', '2 1-2 2']);
    expect(rowsOf(story, 2)).toEqual(['0 0-2* 0,2', '0-1 1 0-2*', '0-2* 1-2 2']);
  });

  test('a block that a rank only passes on shows in its column, and is never final', () => {
    const story = storyOf({ collective: 'scatterv', algorithm: 'knomial', ranks: '4' });
    expect(rowsOf(story, story.lastRound)).toEqual([
      '0* 0 0 0',
      '. 0* . .',
      '. . 0* 0',
      '. . . 0*',
    ]);
  });

  test('a barrier shows who has been heard from', () => {
    const story = storyOf({ collective: 'barrier', algorithm: 'recursive-doubling', ranks: '4' });
    expect(rowsOf(story, 1)).toEqual(['0-1', '0-1', '2-3', '2-3']);
  });
});

test('rows too wide for the terminal take one character a block', () => {
  const text = storyText(storyOf({ algorithm: 'ring', ranks: '5' }), [4], 20);
  expect(text).toContain('\n  rank 0  2#864\n');
});

describe('wrong algorithms', () => {
  test.each(BROKEN.filter(({ kind }) => kind !== 'endless'))(
    '$name can be drawn',
    ({ algorithm }) => {
      const { collective, name } = algorithm;
      for (const ranks of ['2', '5']) {
        const story = storyOf(
          { collective, algorithm: name, ranks, bytes: '40' },
          kitWith({ ...algorithm, requires: [] }),
        );
        const drawn = [...story.rounds.keys(), undefined].map((round) => diagramSvg(story, round));
        expect(drawn.join()).not.toMatch(/="[^"]*(NaN|undefined|Infinity)/);
        expect(drawn.at(-1).includes('Wrong at step')).toBe(story.fault !== undefined);
        const text = storyText(story, [...story.rounds.keys()], 100);
        expect(text.includes('Wrong:')).toBe(story.fault !== undefined);
      }
    },
  );

  test('one whose requirement throws does not apply', () => {
    const requires = [{ needs: 'luck', holds: () => JSON.parse('') }];
    const odd = { ...builtInRegistry.get('allreduce', 'ring'), id: 100, name: 'odd', requires };
    expect(() => storyOf({ algorithm: 'odd' }, kitWith(odd))).toThrow(
      'a requirement that does not throw',
    );
  });

  test('an endless one is refused', () => {
    const steps = function* () {
      for (;;) yield [];
    };
    const kit = kitWith(defineAlgorithm({ collective: 'allreduce', id: 100, name: 'spin', steps }));
    expect(() => storyOf({ algorithm: 'spin' }, kit)).toThrow(/over 2000 steps.*endless loop/);
  });
});

test('the crossover is where the textbook costs meet', () => {
  const platform = flatPlatform({ latencyUs: 10, bandwidthGBps: 1 }, { name: 'flat' });
  const { scene } = storyOf({ nodes: '8' }, { registry: builtInRegistry, platforms: [platform] });
  const runners = ['ring', 'recursive-doubling'].map((label) => ({
    label,
    choiceIn: (each) => each.choose(label),
  }));
  const { leader, crossovers, curves } = race(scene, runners);
  // 14α + 1.75nβ = 3α + 3nβ, with α = 10 µs and β = 1 ns.
  const bytes = (11 * 10) / (1.25 * 0.001);
  expect(leader).toBe('recursive-doubling');
  expect(crossovers.map(({ winner }) => winner)).toEqual(['ring']);
  expect(Math.abs(crossovers[0].bytes / bytes - 1)).toBeLessThan(0.04);
  expect(curves[0].points.find(({ timeUs }) => timeUs !== undefined).bytes).toBe(8 * 4);
});

describe('setups', () => {
  const kit = kitWith();

  test('a setup reads back from its fields', () => {
    const fields = {
      collective: 'BCAST',
      algorithm: '4',
      ranks: ' 13',
      bytes: '64 KiB',
      root: '12',
    };
    const setup = readSetup(fields, kit);
    expect(setup).toMatchObject({ collective: 'bcast', ranks: 13, bytes: 65536, root: 12 });
    expect(readSetup(fieldsOf(setup), kit)).toEqual(setup);
  });

  test("with Open MPI's library, its own names and ids mean its algorithms", () => {
    for (const algorithm of ['binomial', '6']) {
      const setup = readSetup({ collective: 'bcast', library: 'ompi', algorithm }, kit);
      expect(setup.algorithm).toBe('ompi-binomial');
    }
  });

  test.each([
    [{ parameters: 'radix=2', algorithm: 'ring' }, 'ring has no parameter radix'],
    [{ view: 'text' }, 'the view must be posted or textbook'],
    [{ ranks: '129' }, 'ranks must be an integer from 1 to 128, not "129"'],
    [{ ranks: '4', nodes: '5' }, 'with 4 ranks, nodes must be an integer from 1 to 4'],
    [{ root: '-1' }, 'the root must be an integer from 0 to 7'],
    [{ bytes: '6' }, 'a multiple of 4 bytes from 4 to 1g'],
    [{ bytes: '2g' }, 'from 4 to 1g'],
    [{ algorithm: 'rng' }, 'did you mean ring?'],
    [{ platform: 'constructor' }, 'ethernet or infiniband'],
  ])('%j is refused', (fields, message) => {
    expect(() => readSetup(fields, kit)).toThrow(message);
  });
});
