// Open MPI's tuned component: when it runs, what it says, and how it lives beside UCG.
import { join } from 'node:path';
import { defineAlgorithm, selectAlgorithm } from 'ucg-emu';
import { explain, loadPolicy, sizeMap } from 'ucg-emu/lab';
import { runRanks } from 'ucg-emu/testing';
import { describe, expect, test } from 'vitest';
import { builtInRegistry } from '../../../src/ucg/registry.js';
import { firstWrongResult, runCase } from '../../support/collective-case.js';
import { folderWith } from '../../support/ucg.js';
import { mca } from '../ompi-cases.js';

const DYNAMIC = { coll_tuned_use_dynamic_rules: 1 };
const bcast = { collective: 'bcast', nodes: 1, ppn: 6, count: 64 };
const fileWith = (content) => join(folderWith({ 'rules.conf': content }), 'rules.conf');
const withRules = (content) => ({
  ...DYNAMIC,
  coll_tuned_dynamic_rules_filename: fileWith(content),
});

/** Makes one call on six ranks and checks its data. */
async function observe(spec, options) {
  const lines = [];
  let ran;
  const { results, trace } = await runRanks(
    { ranks: 6, log: (line) => lines.push(line), ...options },
    async (world) => {
      const result = await runCase(world, spec);
      ran = world.lastAlgorithm.name;
      return result;
    },
  );
  expect(firstWrongResult(results, spec)).toBeUndefined();
  return {
    ran,
    lines,
    sent: trace.messages.map(({ src, dst, bytes }) => `${src}>${dst}:${bytes}`).sort(),
  };
}

test.each([
  [{ coll: 'tuned,basic' }, 'ompi-binary-tree'],
  [{ coll: undefined, coll_tuned_priority: 91 }, 'ompi-binary-tree'],
  [{ coll: undefined, coll_tuned_priority: 90 }, 'knomial'],
  [{ coll: 'ucg,tuned,basic' }, 'knomial'],
  [{ coll: 'ucg,tuned,basic', coll_ucg_priority: 20 }, 'ompi-binary-tree'],
  [{ coll: 'ucg,tuned', coll_ucg_disable_coll: 'bcast' }, 'ompi-binary-tree'],
  [{ coll: '^tuned', coll_tuned_priority: 100 }, 'knomial'],
  [{ coll: '^ucg' }, 'basic'],
  [{ coll: undefined, coll_ucg_priority: 10 }, 'basic'],
  [{ coll: undefined, coll_ucg_priority: 10, ...DYNAMIC }, 'ompi-binary-tree'],
  [{ coll: undefined, coll_ucg_priority: 20, coll_tuned_priority: 15 }, 'knomial'],
  [{ coll: undefined, coll_ucg_priority: 20, coll_tuned_priority: 25 }, 'ompi-binary-tree'],
  [{ ...DYNAMIC, coll_tuned_bcast_algorithm: '010' }, 'ompi-scatter-allgather'],
  [{ coll: '^ucg', coll_tuned_priority: 30 }, 'ompi-binary-tree'],
  [{ ...DYNAMIC, coll_tuned_bcast_algorithm: 'Split_Binary_Tree' }, 'ompi-split-binary-tree'],
  [
    { coll_tuned_use_dynamic_rules: 'true', coll_tuned_bcast_algorithm: 'ompi-chain' },
    'ompi-chain',
  ],
])('under %o a bcast runs %s', (settings, name) => {
  expect(selectAlgorithm({ ...bcast, env: mca(settings) }).name).toBe(name);
});

test.each([
  [{ coll: undefined, ...DYNAMIC }, /use_dynamic_rules has no effect; the ucg component runs/],
  [
    { coll: '^ucg', coll_tuned_bcast_algorithm: 2 },
    /bcast_algorithm has no effect; the basic component/,
  ],
  [{ coll: undefined, coll_tuned_priority: 50 }, /priority has no effect/],
  [{ coll_tuned_bcast_algorithm: 2 }, /it needs --mca coll_tuned_use_dynamic_rules 1/],
  [{ coll_tuned_dynamic_rules_filename: 'a' }, /it needs --mca coll_tuned_use_dynamic_rules 1/],
  [
    { ...DYNAMIC, coll_tuned_bcast_algorithm: 10 },
    /bcast has no algorithm "10" \(it has 1 basic-linear,/,
  ],
  [
    { ...DYNAMIC, coll_tuned_bcast_algorithm_segmentsize: 8 },
    /goes with coll_tuned_bcast_algorithm, which is not set/,
  ],
  [
    { ...DYNAMIC, coll_tuned_bcast_algorithm: 3, coll_tuned_bcast_algorithm_chain_fanout: 2 },
    /ompi-pipeline does not read it/,
  ],
  [{ coll_tuned_bcast_algorithm_tree_fanout: 2 }, /none of Open MPI's bcast algorithms reads it/],
  [{ coll_tuned_alltoallv_algorithm: 2 }, /do not have Open MPI's alltoallv algorithms/],
  [{ coll_tuned_bcast_algoritm: 2 }, /did you mean coll_tuned_bcast_algorithm\?/],
])('%o gets one warning that says why it does nothing', async (settings, warning) => {
  const { lines } = await observe(bcast, { env: mca(settings) });
  expect(lines).toEqual([expect.stringMatching(warning)]);
});

test("UCG's settings have no effect under tuned, and that is said", async () => {
  const { ran, lines } = await observe(bcast, {
    env: { ...mca({}), UCG_PLANC_UCX_BCAST_ATTR: 'I:6' },
  });
  expect([ran, lines]).toEqual([
    'ompi-binary-tree',
    [expect.stringContaining('BCAST_ATTR has no effect')],
  ]);
});

describe('a rules file', () => {
  const PIPELINE = '1 # collectives\n7\n1\n1\n1\n0 3 0 128\n';

  test('decides in a job and in selectAlgorithm, before a forced algorithm', async () => {
    const env = mca({ ...withRules(PIPELINE), coll_tuned_bcast_algorithm: 1 });
    const { sent, lines } = await observe(bcast, { env });
    expect(sent).toEqual([0, 0, 1, 1, 2, 2, 3, 3, 4, 4].map((rank) => `${rank}>${rank + 1}:128`));
    expect(lines).toEqual([expect.stringContaining('the rules file decides at every size')]);
    expect(selectAlgorithm({ ...bcast, env }).name).toBe('ompi-pipeline');
  });

  test.each([
    [PIPELINE.replace('0 3', '8 3'), "line 6: a section's first rule must be for size 0"],
    [
      PIPELINE.replace(' 128', ''),
      "line 6: the file ends where a rule's segment size should follow",
    ],
    [PIPELINE.replace('3 0', '3 -1'), "line 6: a rule's fan-out is negative"],
    [PIPELINE.replace('7', '22'), "line 2: a collective's number is 22"],
    [PIPELINE.replace('0 3', '0 12'), 'line 6: bcast has no algorithm 12'],
    ['1 7 1 1 999999999999', 'line 1: the file ends'],
  ])('that Open MPI cannot use has its line named (%#)', async (content, warning) => {
    const { ran, lines } = await observe(bcast, { env: mca(withRules(content)) });
    expect([ran, lines]).toEqual(['ompi-binary-tree', [expect.stringContaining(warning)]]);
  });

  test.each([
    Buffer.from(`\uFEFF${PIPELINE.replaceAll('\n', '\r\n\r\n')}`),
    Buffer.from(`\uFEFF${PIPELINE}`, 'utf16le'),
    Buffer.from(`# Größe\n${PIPELINE}`, 'latin1'),
  ])('is a policy too, however it was saved (%#)', async (content) => {
    const policy = await loadPolicy(fileWith(content));
    expect(explain({ ...bcast, bytes: 256, policy })).toMatchObject({
      name: 'ompi-pipeline',
      parameters: { segmentBytes: 128 },
    });
  });
});

describe('an inner collective', () => {
  const env = mca({
    ...DYNAMIC,
    coll_tuned_allreduce_algorithm: 2,
    coll_tuned_reduce_algorithm: 3,
    coll_tuned_bcast_algorithm: 1,
  });
  const fromRoot = [1, 2, 3, 4, 5].map((rank) => `0>${rank}:8`);

  test('goes through selection as a call of its own', async () => {
    const { sent } = await observe({ collective: 'allreduce', count: 2 }, { env });
    expect(sent).toEqual([...fromRoot, ...[1, 2, 3, 4, 5].map((rank) => `${rank}>${rank - 1}:8`)]);
  });

  test('falls back where it would mix up the operands, and says so', async () => {
    const { sent, lines } = await observe(
      { collective: 'allreduce', count: 2, commutative: false },
      { env },
    );
    expect(sent).toEqual([...fromRoot, ...[1, 2, 3, 4, 5].map((rank) => `${rank}>0:8`)]);
    expect(lines).toEqual([
      expect.stringMatching(/ompi-pipeline.*needs a commutative.*ompi-linear/),
    ]);
  });

  test("cannot cut up allgatherv's one element", async () => {
    const settings = {
      ...DYNAMIC,
      coll_tuned_bcast_algorithm: 3,
      coll_tuned_bcast_algorithm_segmentsize: 4,
    };
    const { sent } = await observe(
      { collective: 'allgatherv', counts: [0, 0, 0, 0, 0, 3] },
      { env: mca(settings) },
    );
    expect(sent).toEqual(['0>1:12', '1>2:12', '2>3:12', '3>4:12', '4>5:12', '5>0:12']);
  });
});

test("a user's algorithm keeps an id and a name that one of Open MPI's has", () => {
  const { id, name } = builtInRegistry.get('bcast', 'ompi-binary-tree');
  const algorithms = [defineAlgorithm({ collective: 'bcast', id, name, *steps() {} })];
  const stepsUnder = (options) => selectAlgorithm({ ...bcast, algorithms, ...options }).steps;
  expect(stepsUnder({ env: { UCG_PLANC_UCX_BCAST_ATTR: `I:${id}` } })).toBe(algorithms[0].steps);
  expect(stepsUnder({ policy: () => name })).toBe(algorithms[0].steps);
  expect(stepsUnder({ env: mca({}) })).toBe(builtInRegistry.get('bcast', name).steps);
});

test('a rule for gatherv covers a gather of any size under UCG, and none under Open MPI', () => {
  const rules = [{ collective: 'gatherv', bytes: [0, 8], algorithm: 'basic' }];
  const nameUnder = (policy) =>
    selectAlgorithm({ collective: 'gather', nodes: 8, ppn: 1, count: 64, policy }).name;
  expect(nameUnder({ version: 1, rules })).toBe('basic');
  expect(nameUnder({ version: 2, library: 'ompi', rules })).toBe('ompi-binomial');
});

test('under UCG a gather has size 0 for a function and for the algorithm of a gatherv rule', () => {
  const requires = [{ needs: 'no size', holds: ({ bytes, count }) => bytes + count === 0 }];
  const mine = { collective: 'gatherv', id: 100, name: 'mine', requires, *steps() {} };
  const query = { ...bcast, collective: 'gather', algorithms: [defineAlgorithm(mine)] };
  const nameUnder = (options) => selectAlgorithm({ ...query, ...options }).name;
  const bySize = ({ bytes, count }) => (bytes + count === 0 ? 'mine' : 'basic');
  const ruleFor = (collective) => ({ version: 2, rules: [{ collective, algorithm: 'mine' }] });
  expect(nameUnder({ policy: bySize })).toBe('mine');
  expect(nameUnder({ policy: ruleFor('gatherv') })).toBe('mine');
  expect(nameUnder({ env: { UCG_PLANC_UCX_GATHERV_ATTR: 'I:100R:0-8' } })).toBe('mine');
  expect(nameUnder({ policy: ruleFor('gather') })).not.toBe('mine');
  expect(nameUnder({ policy: bySize, library: 'ompi' })).toBe('basic');
});

test.each([
  [3, 'ompi', 'ompi-pipeline'],
  ['Binomial', 'ompi', 'ompi-binomial'],
  ['van-de-geijn', 'ompi', 'van-de-geijn'],
  [5, 'ompi', 'mine'],
  ['binomial', 'all', 'binomial'],
])('algorithm %s under the library %s is %s', (idOrName, library, name) => {
  const registry = builtInRegistry.with([
    { collective: 'bcast', id: 5, name: 'mine', *steps() {} },
  ]);
  expect(registry.get('bcast', idOrName, library).name).toBe(name);
});

test('a setting is a number as Open MPI reads it', () => {
  const env = mca({
    ...DYNAMIC,
    coll_tuned_bcast_algorithm: 2,
    coll_tuned_bcast_algorithm_segmentsize: '0x10',
    coll_tuned_bcast_algorithm_chain_fanout: -1,
  });
  expect(explain({ ...bcast, bytes: 256, env }).parameters).toEqual({
    fanout: 0,
    segmentBytes: 16,
  });
});

test("a parameter comes from the setting, then the rule, then the algorithm's default", () => {
  const rules = [
    { collective: 'bcast', algorithm: 'ompi-chain', parameters: { fanout: 2, segmentBytes: 64 } },
  ];
  const query = { ...bcast, bytes: 256, policy: { version: 2, rules } };
  const under = (value) =>
    explain({ ...query, env: { UCG_ALGORITHM_PARAMETERS: value } }).parameters;
  expect(under('segmentBytes=1k, radix=3')).toEqual({ fanout: 2, segmentBytes: 1024 });
  expect(() => under('fanuot=2')).toThrow('did you mean fanout?');
  expect(() => under('fanout=-1')).toThrow('fanout of ompi-chain must be a whole number from 0 up');
});

test('the map of sizes shows where each hand-over ends', () => {
  const env = mca({
    ...DYNAMIC,
    coll_tuned_allreduce_algorithm: 5,
    coll_tuned_allreduce_algorithm_segmentsize: 40,
  });
  const ranges = sizeMap({ collective: 'allreduce', nodes: 6, ppn: 1, env });
  expect(ranges.map(({ bytes, name }) => [bytes[0], name])).toEqual([
    [0, 'ompi-recursive-doubling'],
    [24, 'ompi-ring'],
    [240, 'ompi-segmented-ring'],
  ]);
});
