import fc from 'fast-check';
import { selectAlgorithm } from 'ucg-emu';
import { runRanks } from 'ucg-emu/testing';
import { describe, expect, test } from 'vitest';
import { builtInRegistry } from '../../../src/ucg/registry.js';
import { checkPolicy } from '../../../src/ucg/selection/check-policy.js';

const policyOf = (...rules) => ({
  version: 1,
  rules: rules.map((rule) => ({ collective: 'allreduce', algorithm: 1, ...rule })),
});

const second = (...rules) => ({ ...policyOf(...rules), version: 2 });

function warningsOf(policy) {
  const warnings = [];
  checkPolicy(policy, builtInRegistry, { warn: (warning) => warnings.push(warning) });
  return warnings;
}

test.each([
  [policyOf({}, { scroe: 5 }), '(rule 2, scroe): unknown key "scroe"; did you mean score?'],
  [
    policyOf({ collective: 'alreduce' }),
    '(rule 1, collective): unknown collective "alreduce"; did you mean allreduce?',
  ],
  [policyOf({ algorithm: 9 }), '(rule 1, algorithm): allreduce has no algorithm 9'],
  [policyOf({ algorithm: 'rabenseifer' }), 'did you mean rabenseifner?'],
  [policyOf({ bytes: ['4k', 4096] }), '(rule 1, bytes): the range is empty'],
  [policyOf({ bytes: [0, '4 kilo'] }), 'expected a size such as 512 or "64k", not "4 kilo"'],
  [policyOf({ bytes: 4096 }), 'expected [from, to]'],
  [policyOf({ nodes: [8, 4] }), '(rule 1, nodes): the range is empty'],
  [policyOf({ ppn: 0 }), '(rule 1, ppn): expected an integer, 1 or more'],
  [policyOf({ collective: 'scatterv', bytes: [1, null] }), 'scatterv always selects at size 0'],
  [policyOf({ degrees: { bcastTree: 3 } }), 'allreduce 1 (recursive-doubling) has no such degree'],
  [policyOf({ algorithm: 5, degrees: { allreduceFanInIntra: 1 } }), 'expected an integer, 2 to'],
  [policyOf({ ranks: 4 }), '(rule 1, ranks): this needs "version": 2'],
  [policyOf({ collective: 'gather' }), '(rule 1, collective): this needs "version": 2'],
  [second({ parameters: { radix: 2 } }), 'recursive-doubling has no parameter radix'],
  [second({ algorithm: 55, parameters: { segmentBytes: -1 } }), 'a whole number from 0 up'],
  [second({ totalBytes: [0, 8] }), 'allreduce has no blocks; use bytes'],
  [second({ collective: 'bcast', commutative: true }), 'bcast has no operation'],
  [{ rules: [] }, '"version" is missing'],
  [{ version: 3, choices: [] }, /^policy \(version\): version 3 is newer[^|]*$/],
  [{ version: 1, Rules: [] }, /^[^|]*did you mean rules\?$/],
  [[], 'expected an object'],
  [null, 'expected an object'],
])('refuses %j', (policy, message) => {
  expect(() => checkPolicy(policy, builtInRegistry)).toThrow(message);
});

describe('gaps', () => {
  test('between sizes, after them and between layouts are reported', () => {
    expect(warningsOf(policyOf({ bytes: [0, '1k'] }, { bytes: ['4k', '1m'] }))).toEqual([
      expect.stringContaining('(rule 1): gap: no rule covers allreduce from 1k up to 4k bytes'),
      expect.stringContaining('(rule 2): gap: no rule covers allreduce from 1m bytes upward'),
    ]);
    expect(warningsOf(policyOf({ nodes: [1, 4] }, { nodes: [8, null] }))).toEqual([
      expect.stringContaining('no rule covers allreduce (nodes 5 to 7)'),
    ]);
  });

  test('among rank counts are reported only where there is such a count', () => {
    expect(warningsOf(second({ nodes: [4, 8], ppn: 1, powerOfTwo: true }))).toEqual([
      expect.stringContaining('(nodes 4 to 8, ppn 1, powerOfTwo false)'),
    ]);
    expect(warningsOf(second({ nodes: 4, ppn: 2, powerOfTwo: true }))).toEqual([]);
    expect(warningsOf(second({ nodes: [5, 7], ppn: 2, powerOfTwo: false }))).toEqual([]);
  });

  test('are looked for among the most rules that a policy may have', () => {
    const cell = (_, at) => ({
      nodes: 1 + (at % 100),
      bytes: [Math.floor(at / 100), at < 9900 ? Math.floor(at / 100) + 1 : null],
    });
    const rules = Array.from({ length: 10_000 }, cell).with(5050, { nodes: 1, bytes: [0, 1] });
    expect(warningsOf(policyOf(...rules))).toEqual([
      expect.stringContaining('from 50 up to 51 bytes (nodes 51)'),
      expect.stringContaining('(rule 5051): shadowed by rule 1,'),
    ]);
  });

  test('are reported once, however other rules cut up the layouts', () => {
    const rules = [{ bytes: [0, 8], nodes: [2, 8] }, { bytes: [0, 64] }, { bytes: [128, null] }];
    expect(warningsOf(policyOf(rules[1], { ...rules[0], score: 200 }, rules[2]))).toHaveLength(1);
  });

  test('are not reported beyond all layouts, or in a partial policy', () => {
    expect(warningsOf(policyOf({ nodes: 64, ppn: [16, 32] }))).toEqual([]);
    expect(warningsOf({ ...policyOf({ bytes: [0, '1k'] }), partial: true })).toEqual([]);
  });
});

describe('a shadowed rule', () => {
  test('is reported with the rules that hide it', () => {
    const rules = [{ bytes: [0, 100] }, { bytes: [100, null] }, { algorithm: 'ring' }];
    expect(warningsOf(policyOf(...rules))).toEqual([
      expect.stringContaining('(rule 3): shadowed by rule 1, rule 2'),
    ]);
    expect(warningsOf(policyOf({ algorithm: 'ring', score: 50 }))).toEqual([
      expect.stringContaining('(rule 1): shadowed by the default policy'),
    ]);
  });

  test('is not one that serves as a fallback', () => {
    expect(warningsOf(policyOf({ algorithm: 'ring' }, { algorithm: 1 }))).toEqual([]);
  });

  test('is exactly one that wins at no point', () => {
    const range = fc.tuple(fc.integer({ min: 1, max: 4 }), fc.nat(3)).map(([a, b]) => [a, a + b]);
    const rules = fc.array(fc.record({ nodes: range, ppn: range }), { maxLength: 12 });
    const property = fc.property(rules, (boxes) => {
      const within = (value, [first, last]) => first <= value && value <= last;
      const winners = Array.from({ length: 64 }, (_, point) =>
        boxes.findIndex(({ nodes, ppn }) => within(point >> 3, nodes) && within(point & 7, ppn)),
      );
      const reported = warningsOf({ ...policyOf(...boxes), partial: true }).map(
        (warning) => /rule (\d+)/.exec(warning)[1] - 1,
      );
      expect(reported).toEqual([...boxes.keys()].filter((index) => !winners.includes(index)));
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });
});

test('rules match sizes as written, and one count of nodes', () => {
  const policy = policyOf({ nodes: 2, bytes: ['1k', '2k'], algorithm: 'ring' });
  const isRing = (nodes, count) =>
    selectAlgorithm({ collective: 'allreduce', nodes, ppn: 1, count, policy }).name === 'ring';
  expect([255, 256, 511, 512].map((count) => isRing(2, count))).toEqual([false, true, true, false]);
  expect(isRing(3, 256)).toBe(false);
});

describe('runRanks', () => {
  const allreduce = (world) => world.allreduce(new Int32Array(2), new Int32Array(2));

  test('checks its policy, and warns once', async () => {
    const faulty = { ranks: 2, policy: policyOf({ algorihm: 4 }) };
    await expect(runRanks(faulty, allreduce)).rejects.toThrow('did you mean algorithm?');
    const lines = [];
    const options = { ranks: 4, policy: policyOf({}, {}), log: (line) => lines.push(line) };
    await runRanks(options, allreduce);
    expect(lines).toEqual([expect.stringContaining('(rule 2): shadowed by rule 1')]);
  });

  test.each([
    [() => 'rnig', /policy, asked about allreduce of 8 bytes.*did you mean ring\?/],
    [() => ({ algorithm: 1, degree: 3 }), 'did you mean degrees?'],
    [async () => 1, 'must not be async'],
    [({ missing }) => missing.key, 'it threw'],
  ])('reports a faulty function: %s', async (policy, message) => {
    await expect(runRanks({ ranks: 2, policy }, allreduce)).rejects.toThrow(message);
  });

  test('makes a fallback an error in strict mode', async () => {
    const policy = policyOf({ algorithm: 'ring' });
    const { trace } = await runRanks({ ranks: 4, policy, log: () => {} }, allreduce);
    expect(trace.collectives[0].algorithm).toBe(1);
    await expect(
      runRanks({ ranks: 4, policy: { ...policy, strict: true } }, allreduce),
    ).rejects.toThrow('strict mode allows no fallback');
  });
});
