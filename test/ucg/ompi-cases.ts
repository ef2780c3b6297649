// Checks a line of each recording of Open MPI 4.1.4 against what we do.
import { join } from 'node:path';
import { expect } from 'vitest';
import { rulesFileIn } from '../../src/files/load-policy.js';
import { runRanks } from '../../src/testing/index.js';
import { blockLayout } from '../../src/ucg/call.js';
import { clusterLayout } from '../../src/ucg/cluster.js';
import { kindOf, parseCallName } from '../../src/ucg/collectives.js';
import { parameterValues } from '../../src/ucg/parameters.js';
import { tunedId } from '../../src/ucg/selection/ompi/settings.js';
import { Selector, situationOf } from '../../src/ucg/selection/selector.js';
import { firstWrongResult, runCase } from '../support/collective-case.js';
import { folderWith } from '../support/ucg.js';

export const mca = (settings) =>
  Object.fromEntries(
    Object.entries({ coll: 'tuned,basic', ...settings }).flatMap(([name, value]) =>
      value === undefined ? [] : [[`OMPI_MCA_${name}`, `${value}`]],
    ),
  );

/** Open MPI runs these on operands in any order. */
const NEED_COMMUTATIVE = { allreduce: [4, 5], reduce: [2, 3, 4, 5], reduce_scatter: [2, 3] };

const fallsBackOnPurpose = ({ collective, algorithm, commutative, error }) =>
  Boolean(error || (commutative === false && NEED_COMMUTATIVE[collective].includes(algorithm)));

/** Checks the algorithm, every rank's sends in order, and the data. True if the sends were compared. */
export async function expectOmpiMessages(recorded, transport = 'memory') {
  const { sends, name, ranks, forced, ...call } = recorded;
  const setting = `coll_tuned_${call.collective}_algorithm`;
  const env = mca({
    coll_tuned_use_dynamic_rules: 1,
    [setting]: forced,
    [`${setting}_segmentsize`]: call.segmentBytes,
    [`${setting}_chain_fanout`]: call.fanout,
    [`${setting}_knomial_radix`]: call.radix,
    [`${setting}_max_requests`]: call.maxRequests,
  });
  const spec = { ...call, collective: parseCallName(call.collective) };
  const log = [];
  let ran;
  const { results, trace } = await runRanks(
    { ranks, env, transport, log: (line) => log.push(line) },
    async (world) => {
      const result = await runCase(world, spec);
      ran = world.lastAlgorithm.name;
      return result;
    },
  );
  const label = JSON.stringify({ ranks, forced, ...call });
  expect(firstWrongResult(results, spec), label).toBeUndefined();
  if (fallsBackOnPurpose(recorded)) {
    expect(log.join('\n'), label).toMatch(
      /needs (a commutative operation|exactly two ranks); .* runs instead/,
    );
    return false;
  }
  if (name !== null) expect(ran, label).toBe(`ompi-${name.replaceAll('_', '-')}`);
  const sent = sends.map(() => []);
  for (const { src, dst, bytes } of trace.messages) sent[src].push([dst, bytes]);
  expect(JSON.stringify(sent), label).toBe(JSON.stringify(sends));
  return true;
}

/** The first candidate that was tried, and the one that runs. */
function choicesFor(
  { collective, ranks, count = 0, totalCount, elementSize = 4, commutative = true },
  options,
) {
  const name = parseCallName(collective);
  const layout = clusterLayout({ nodes: ranks, ppn: 1 });
  const share = (_, rank) => Math.floor(totalCount / ranks) + (rank < totalCount % ranks ? 1 : 0);
  const blocks =
    totalCount === undefined ? undefined : blockLayout(Array.from({ length: ranks }, share));
  const call = {
    ...kindOf(name),
    count,
    elementSize,
    commutative,
    blocks,
    root: 0,
    inPlace: false,
  };
  const { chosen, rejected } = new Selector(layout, options).select(situationOf(call, layout));
  return [rejected[0]?.candidate ?? chosen, chosen].map(({ algorithm, tuning }) => ({
    id: tunedId(name, algorithm),
    ...parameterValues(algorithm, tuning.parameters),
  }));
}

export function expectOmpiSelection(recorded) {
  const ids = choicesFor(recorded, { env: mca({}) }).map(({ id }) => id);
  expect(ids, JSON.stringify(recorded)).toEqual([recorded.selected, recorded.algorithm]);
}

export function expectOmpiRules({ about, file, env: settings, cases }) {
  const path = join(folderWith(file === null ? {} : { 'rules.conf': file }), 'rules.conf');
  const env = mca({ ...settings, coll_tuned_dynamic_rules_filename: path });
  const rulesFile = rulesFileIn(env);
  for (const recorded of cases) {
    const label = `${about}: ${JSON.stringify(recorded)}`;
    const [{ id, fanout = recorded.fanout, segmentBytes = recorded.segmentBytes }] = choicesFor(
      recorded,
      { env, rulesFile },
    );
    if (recorded.error)
      expect(rulesFile.warnings.join(), label).toMatch(/line 1: .* Open MPI would fail/);
    else
      expect([id, fanout, segmentBytes], label).toEqual([
        recorded.selected,
        recorded.fanout,
        recorded.segmentBytes,
      ]);
  }
}
