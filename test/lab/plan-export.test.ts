// Policies to Open MPI's rules file and back.
import fc from 'fast-check';
import { explain } from 'ucg-emu/lab';
import { expect, test } from 'vitest';
import { policyOfRulesFile } from '../../src/files/load-policy.js';
import { exportRules } from '../../src/lab/plan/export-rules.js';
import { editableDefaultPolicy } from '../../src/lab/policy-file.js';
import { TUNED } from '../../src/ucg/algorithms/ompi.js';
import { parseRulesFile } from '../../src/ucg/selection/ompi/rules-file.js';
import { ucg } from '../support/ucg.js';

const ompi = (rules, rest) => ({ version: 2, library: 'ompi', rules, ...rest });
const numbersIn = (text) => text.replace(/#.*/g, '').trim().split(/\s+/).join(' ');

function readBack({ text }) {
  const file = parseRulesFile(text, 'rules');
  expect([...file.warnings, ...file.remarks]).toEqual([]);
  return policyOfRulesFile(file);
}

function runs(query) {
  const { name, parameters } = explain(query);
  return [name, parameters];
}

test('a file has a section wherever the rules change, and 0 where Open MPI chooses', () => {
  const chain = { algorithm: 'ompi-chain', parameters: { segmentBytes: 512 } };
  const { text } = exportRules({
    policy: ompi([{ collective: 'bcast', nodes: [2, 3], ppn: 4, bytes: ['1k', null], ...chain }]),
  });
  expect(numbersIn(text)).toBe('1 7 3 1 1 0 0 0 0 8 2 0 0 0 0 1024 2 4 512 16 1 0 0 0 0');
});

test('an exported file, read back, chooses as the policy does', () => {
  const choices = Object.entries(TUNED).flatMap(([collective, all]) =>
    all.map((algorithm) => ({ collective, algorithm })),
  );
  const counts = fc.option(
    fc
      .tuple(fc.integer({ min: 1, max: 6 }), fc.nat(4))
      .map(([from, more]) => [from, more ? from + more - 1 : null]),
    { nil: undefined, freq: 2 },
  );
  const rule = fc
    .record({
      choice: fc.constantFrom(...choices),
      nodes: counts,
      ranks: counts,
      from: fc.nat(8),
      span: fc.nat(4),
      score: fc.integer({ min: 88, max: 92 }),
      powerOfTwo: fc.constantFrom(undefined, true, false),
    })
    .map(({ choice: { collective, algorithm }, from, span, ...conditions }) => ({
      ...conditions,
      collective,
      algorithm: algorithm.name,
      parameters: algorithm.parameters?.segmentBytes && { segmentBytes: 8 * span },
      bytes: collective === 'barrier' ? undefined : [2 ** from, span ? 2 ** (from + span) : null],
    }));
  const property = fc.property(
    fc.array(rule, { minLength: 8, maxLength: 8 }),
    fc.integer({ min: 1, max: 2 }),
    (rules, ppn) => {
      const policy = ompi(rules);
      const imported = readBack(exportRules({ policy, ppn }));
      for (const { collective, bytes: [from] = [0] } of rules) {
        for (const nodes of [1, 2, 3, 4, 7]) {
          for (const bytes of [from, Math.max(0, from - 1)]) {
            const query = { collective, nodes, ppn, bytes, elementSize: 1 };
            expect(runs({ ...query, policy: imported })).toEqual(runs({ ...query, policy }));
          }
        }
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 2 });
});

test("Open MPI's default policy is a file like any other", () => {
  const { rules, ...rest } = editableDefaultPolicy('ompi');
  const query = { collective: 'bcast', nodes: 5, ppn: 1, bytes: 2 ** 20 };
  const policy = readBack(
    exportRules({
      policy: { ...rest, rules: rules.filter(({ collective }) => collective === 'bcast') },
    }),
  );
  expect(explain({ ...query, policy }).rules[0]).toMatchObject({
    name: 'ompi-chain',
    parameters: { fanout: 0 },
    score: 100,
  });
});

test('a threshold on one block is within an eighth on any rank count', () => {
  const rules = [{ collective: 'allgather', bytes: [800, null], algorithm: 'ompi-linear' }];
  const policy = readBack(exportRules({ policy: ompi(rules) }));
  for (const nodes of [71, 127, 1000]) {
    const nameAt = (bytes) =>
      explain({ collective: 'allgather', nodes, ppn: 1, bytes, policy }).name;
    expect([nameAt(700) === 'ompi-linear', nameAt(800)]).toEqual([false, 'ompi-linear']);
  }
});

test('a policy whose sections would repeat too many rules is refused', () => {
  const rules = Array.from({ length: 700 }, (_, index) => ({
    collective: 'barrier',
    ranks: [700 - index, null],
    algorithm: 'ompi-tree',
  }));
  expect(() => exportRules({ policy: ompi(rules) })).toThrow('would repeat over 200000 rules');
});

const knomial = (bytes, radix) => ({
  collective: 'bcast',
  bytes,
  algorithm: 'ompi-knomial',
  parameters: { radix },
});

test.each([
  [[{ collective: 'bcast', algorithm: 'node-knomial' }], "it is UCG's"],
  [[{ collective: 'scan', algorithm: 1 }], 'none of its algorithms for scan'],
  [[{ collective: 'reduce', commutative: false, algorithm: 'ompi-linear' }], 'cannot tell whether'],
  [[{ collective: 'allreduce', algorithm: 'ompi-ring' }], 'can then be WRONG'],
  [[knomial([0, 8], 8), knomial([8, null], 2)], 'is 8 everywhere, also where a rule has 2'],
  [
    [2, 4].map((ppn) => ({ collective: 'barrier', ppn, algorithm: 'ompi-tree' })),
    'other numbers of ranks',
  ],
])('a comment says what the file cannot express (%#)', (rules, note) => {
  expect(exportRules({ policy: ompi(rules) }).text).toMatch(new RegExp(`^# .*${note}`, 'm'));
});

test("a policy's name stays a comment", () => {
  expect(numbersIn(exportRules({ policy: ompi([], { name: 'a\n1 7\r2' }) }).text)).toBe('0');
});

test('ucg policy import gives a policy file, or names the line that Open MPI stumbles over', async () => {
  const files = { 'good.conf': '1 0 1 4 2\n0 2 0 0\n010 4 0 0', 'bad.conf': '1 0 1 4 1\n8 2 0 0' };
  const good = await ucg('policy import good.conf', { files });
  expect(JSON.parse(good.stdout).rules).toEqual([
    { collective: 'allgather', ranks: [1, null], totalBytes: [0, 8], algorithm: 'ompi-bruck' },
    { collective: 'allgather', ranks: [1, null], totalBytes: [8, null], algorithm: 'ompi-ring' },
  ]);
  expect(good.stderr).toMatch(/line 3: a leading 0 means octal/);
  expect(await ucg('policy import bad.conf', { files })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('line 2'),
  });
});
