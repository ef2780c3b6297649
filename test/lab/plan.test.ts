import fc from 'fast-check';
import { defineAlgorithm, selectAlgorithm } from 'ucg-emu';
import { explain, exportSettings, sizeMap } from 'ucg-emu/lab';
import { describe, expect, test } from 'vitest';
import { builtInRegistry } from '../../src/ucg/registry.js';

const cluster = { nodes: 2, ppn: 4 };
const allreduce = { collective: 'allreduce', ...cluster };

test('explain lists each rule with its score, origin and outcome', () => {
  const env = { UCG_PLANC_UCX_ALLREDUCE_ATTR: 'I:4S:200' };
  const policy = { version: 1, name: 'mine', rules: [{ collective: 'allreduce', algorithm: 7 }] };
  expect(explain({ ...allreduce, bytes: 16, env, policy })).toMatchObject({
    algorithm: 7,
    messageBytes: 16,
    rules: [
      {
        algorithm: 4,
        score: 200,
        origin: 'UCG_PLANC_UCX_ALLREDUCE_ATTR',
        outcome: 'ruled out',
        needs: 'at least as many elements as ranks',
      },
      { algorithm: 7, score: 100, origin: 'rule 1 of policy mine', outcome: 'chosen' },
      { algorithm: 1, score: 89, bytes: [0, 1024], outcome: 'not reached' },
      { algorithm: 1, score: 87, origin: 'the default policy' },
    ],
  });
});

describe('the map of sizes', () => {
  const outline = (query) => sizeMap(query).map(({ bytes, algorithm }) => [bytes[0], algorithm]);

  test("is UCG's table, with the fallback of an algorithm that takes only some counts", () => {
    expect(outline(allreduce)).toEqual([
      [0, 1],
      [1024, 14],
      [4096, 13],
      [65536, 4],
      [262144, 12],
    ]);
    expect(sizeMap(allreduce).map(({ otherwise }) => otherwise?.algorithm)).toEqual([
      undefined,
      undefined,
      3,
      undefined,
      undefined,
    ]);
  });

  test('changes where an algorithm gets an element for each rank', () => {
    const env = { UCG_PLANC_UCX_ALLREDUCE_ATTR: 'I:4' };
    expect(outline({ ...allreduce, env })).toEqual([
      [0, 1],
      [32, 4],
    ]);
  });

  test('finds where a function changes its answer', () => {
    const policy = ({ bytes }) => (bytes < 1000 ? 2 : bytes < 1016 ? 3 : 7);
    expect(outline({ ...allreduce, policy })).toEqual([
      [0, 2],
      [1000, 3],
      [1016, 7],
    ]);
  });
});

describe('exported settings', () => {
  const exported = (rules, rest = {}) =>
    exportSettings({ ...cluster, policy: { version: 1, rules, ...rest } });

  test('read back, select what the policy does', () => {
    const collectives = ['allreduce', 'bcast', 'barrier', 'allgatherv', 'scatterv'];
    const algorithms = collectives
      .flatMap((name) => builtInRegistry.of(name))
      .filter(({ id }) => id > 0);
    const rule = fc
      .tuple(
        fc.constantFrom(...algorithms),
        fc.nat(12),
        fc.nat(8),
        fc.integer({ min: 86, max: 92 }),
        fc.nat(3),
      )
      .map(([{ collective, id }, from, span, score, nodes]) => ({
        collective,
        algorithm: id,
        score,
        nodes: [1 + nodes, null],
        bytes: [
          /barrier|scatterv/.test(collective) ? 0 : 2 ** from,
          span ? 2 ** (from + span) : null,
        ],
      }));
    const layout = fc.record({
      nodes: fc.integer({ min: 1, max: 20 }),
      ppn: fc.integer({ min: 1, max: 8 }),
    });
    const property = fc.property(fc.array(rule, { minLength: 6 }), layout, (rules, place) => {
      const policy = { version: 1, rules };
      const { env } = exportSettings({ ...place, policy });
      for (const collective of new Set(rules.map((each) => each.collective))) {
        for (const count of [0, 1, 7, 64, 255, 256, 4096, 2 ** 18]) {
          const call = { ...place, collective, count, commutative: count !== 64 };
          expect(selectAlgorithm({ ...call, env })).toBe(selectAlgorithm({ ...call, policy }));
        }
      }
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
  });

  test('have the syntax of UCG, and its names for degrees', () => {
    const rules = [
      { collective: 'bcast', bytes: [0, '4k'], algorithm: 'knomial', degrees: { bcastTree: 8 } },
      { collective: 'bcast', bytes: ['4k', null], algorithm: 'binomial' },
    ];
    expect(exported(rules)).toEqual({
      env: {
        UCG_PLANC_UCX_BCAST_ATTR: 'I:10S:100R:0-4096I:1S:100R:4096-',
        UCG_PLANC_UCX_BCAST_KNTREE_DEGREE: '8',
      },
      notes: [],
    });
  });

  test('hold the ranges of a function', () => {
    const policy = ({ collective, bytes }) =>
      collective === 'bcast' && bytes <= 100 ? 6 : undefined;
    expect(exportSettings({ ...cluster, policy })).toEqual({
      env: { UCG_PLANC_UCX_BCAST_ATTR: 'I:6S:100R:0-101' },
      notes: [expect.stringContaining('sampled')],
    });
  });

  const tree = (bytes, bcastTree) => ({
    collective: 'bcast',
    bytes,
    algorithm: 10,
    degrees: { bcastTree },
  });
  test.each([
    [
      [tree([0, 64], 8), tree([64, null], 3)],
      'is 8 at every size, in place of 3 for bcast 10 (knomial) at 64-inf',
    ],
    [[tree([0, 64], 8)], 'in place of 4 for bcast 10 (knomial) at 64-1m'],
    [[{ collective: 'bcast', algorithm: 'basic' }], 'the basic component is no part of UCG'],
    [[{ collective: 'scan', algorithm: 1 }], 'UCG has no setting that chooses the scan algorithm'],
    [
      [{ collective: 'gatherv', algorithm: 1 }],
      'UCG has no setting that chooses the gatherv algorithm',
    ],
    [[{ collective: 'bcast', algorithm: 'ompi-chain' }], "it is Open MPI's"],
    [[{ collective: 'bcast', nodes: 3, algorithm: 1 }], 'No rule covers this layout'],
  ])('say what they cannot express (%#)', (rules, note) => {
    expect(exported(rules).notes).toEqual([expect.stringContaining(note)]);
  });

  test("leave out strict mode and a user's algorithm", () => {
    const algorithms = [
      defineAlgorithm({ collective: 'bcast', id: 100, name: 'mine', *steps() {} }),
    ];
    const policy = { version: 1, strict: true, rules: [{ collective: 'bcast', algorithm: 100 }] };
    expect(exportSettings({ ...cluster, policy, algorithms })).toEqual({
      env: {},
      notes: [
        expect.stringContaining('no strict mode'),
        expect.stringContaining('bcast 100 (mine)'),
      ],
    });
  });
});
