import { join } from 'node:path';
import { runRanks, verifyAlgorithm } from 'ucg-emu/testing';
import { expect, test } from 'vitest';
import { algorithmsIn } from '../../src/ucg/algorithm.js';
import { twoWayRing } from '../../examples/custom-algorithm/two-way-ring.js';
import { firstWrongResult, runCase } from '../support/collective-case.js';
import { codeBlocks, writeDocFiles } from '../support/doc-examples.js';
import { folderWith } from '../support/ucg.js';

const PAGE = 'docs/reference/algorithms-api.md';

test.each(codeBlocks(PAGE, { language: 'ts' }))(
  `$file of ${PAGE} is right, on symbols and on data`,
  async ({ file }) => {
    const folder = folderWith();
    writeDocFiles(PAGE, folder);
    const [algorithm] = algorithmsIn(await import(join(folder, file)));
    verifyAlgorithm(algorithm, { ranks: [1, 5] });

    const { collective, id } = algorithm;
    const spec = { collective, count: 7, counts: [3, 0, 1, 4, 2], root: 3 };
    const env = { [`UCG_PLANC_UCX_${collective.toUpperCase()}_ATTR`]: `I:${id}` };
    const { results, trace } = await runRanks(
      { placement: { node: [0, 1, 0, 2, 1] }, algorithms: [algorithm], env },
      (world) => runCase(world, spec),
    );
    expect(firstWrongResult(results, spec)).toBeUndefined();
    expect(trace.collectives.map((call) => call.algorithm)).toEqual(Array(5).fill(id));
  },
);

test('an algorithm that one run adds is unknown to others, at the same time or later', async () => {
  const env = { UCG_PLANC_UCX_ALLREDUCE_ATTR: 'I:100' };
  const chosenWith = async (algorithms) => {
    const { trace } = await runRanks({ ranks: 2, algorithms, env, log: () => undefined }, (world) =>
      runCase(world, { collective: 'allreduce', count: 4 }),
    );
    return trace.collectives[0].algorithmName;
  };
  const usual = await chosenWith([]);
  const namesake = { ...twoWayRing, name: 'namesake' };
  const names = await Promise.all([[twoWayRing], [], [namesake]].map(chosenWith));
  expect(names).toEqual(['two-way-ring', usual, 'namesake']);
  expect(await chosenWith([])).toBe(usual);
});

test("a module's path in place of an algorithm is refused with the remedy", async () => {
  const run = runRanks({ ranks: 1, algorithms: ['mine.js'] }, () => undefined);
  await expect(run).rejects.toThrow('must be a list of results of defineAlgorithm()');
});
