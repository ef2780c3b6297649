import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { defineAlgorithm, evenlyFilledSockets, fanOut, knomialTree, knownSockets } from 'ucg-emu';
import { verifyAlgorithm } from 'ucg-emu/testing';
import { NARROW } from '../support/broken-algorithms/hidden.js';
import { BROKEN } from '../support/broken-algorithms/index.js';
import { tryMutants } from '../support/mutants.js';
import { ROOT, ucg } from '../support/ucg.js';

test.each(NARROW)('$name is caught', (algorithm) => {
  expect(() => verifyAlgorithm(algorithm)).toThrow(
    expect.objectContaining({ name: 'VerificationError' }),
  );
});

test.each(BROKEN.filter(({ kind }) => kind === 'endless'))(
  '$name is caught as $kind',
  ({ algorithm, kind, message }) => {
    expect(() => verifyAlgorithm(algorithm)).toThrow(
      expect.objectContaining({ kind, message: expect.stringContaining(message) }),
    );
  },
);

describe.each([12, 40])('on %i ranks', (ranks) => {
  const bcast = (skips, requires) =>
    defineAlgorithm({
      collective: 'bcast',
      id: 100,
      name: 'mine',
      requires,
      *steps({ group, data, root }) {
        if (!skips(root, data.count)) yield* fanOut(knomialTree(group, 2, root), data);
      },
    });

  test.each([0, 1, 2, ranks / 2, ranks - 2, ranks - 1])(
    'root %i is tried on a layout that the requirements allow',
    (bad) => {
      const algorithm = bcast((root) => root === bad, [knownSockets, evenlyFilledSockets]);
      expect(() => verifyAlgorithm(algorithm, { ranks })).toThrow(`root ${bad}:`);
    },
  );

  test.each([1, 2, ranks - 1, ranks, ranks + 1, 2 * ranks, 5 * ranks + 3])(
    'count %i is tried',
    (bad) => {
      const algorithm = bcast((_, count) => count === bad);
      expect(() => verifyAlgorithm(algorithm, { ranks })).toThrow(`count ${bad},`);
    },
  );
});

test('a rank alone gets no message so long that a list of its elements would fill the memory', () => {
  let longest = 0;
  function* steps({ data }) {
    longest = Math.max(longest, data.count);
    yield [];
  }
  verifyAlgorithm(defineAlgorithm({ collective: 'bcast', id: 100, name: 'mine', steps }), {
    ranks: 1,
  });
  expect(longest).toBeGreaterThan(1000);
  expect(longest).toBeLessThan(100_000);
});

const MUTANTS = Number(process.env.MUTANTS ?? 40);

test(
  `none of ${MUTANTS} mutants fails on real data and passes`,
  { timeout: MUTANTS * 5000 },
  async () => {
    const { failing, escaped } = await tryMutants({ seed: 2, mutants: MUTANTS, shapes: 24 });
    console.log(
      `${failing} of ${MUTANTS} mutants fail on real data; ${escaped.length} of those pass`,
    );
    expect(escaped).toEqual([]);
    expect(failing).toBeGreaterThan(MUTANTS / 4);
  },
);

describe('the algorithms of ../shared/faults', () => {
  const modulesIn = (name) => {
    const folder = join(ROOT, '../shared/faults/algorithms', name);
    return readdirSync(folder).map((file) => join(folder, file));
  };
  const verify = async (modules, options) =>
    JSON.parse((await ucg(['verify', '--json', ...modules], options)).stdout).algorithms;

  test('that are wrong fail, each in a small case that its replay command repeats', async () => {
    const modules = modulesIn('wrong');
    const results = await verify(modules, { env: { npm_command: '' } });
    expect(results.map(({ status }) => status)).toEqual(modules.map(() => 'failed'));
    for (const { name, failure } of results) {
      expect(failure.case.ranks, name).toBeLessThanOrEqual(9);
      const again = await ucg(failure.replay.split(' ').slice(1));
      expect(again.stdout, name).toContain(`is wrong (${failure.kind})`);
    }
  });

  test('that are right pass, Swing once it is declared not to be reproducible', async () => {
    const [padded, swing] = modulesIn('right');
    const declared = `import swing from ${JSON.stringify(swing)};
      export default { ...swing, id: 101, name: 'declared', reproducible: false };`;
    const results = await verify([padded, swing, 'declared.js'], {
      files: { 'declared.js': declared },
    });
    expect(results.map(({ status, failure }) => failure?.kind ?? status)).toEqual([
      'passed',
      'uneven-grouping',
      'passed',
    ]);
  });
});
