// An exported policy under real Open MPI, whose own monitoring counts the messages.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { explain, loadPolicy, sizeMap } from 'ucg-emu/lab';
import { runRanks } from 'ucg-emu/testing';
import { expect, test } from 'vitest';
import { placeOnCluster } from '../../src/ucg/cluster.js';
import { runCase } from '../support/collective-case.js';
import { expectSession, sessionsOf } from '../support/doc-sessions.js';
import { folderWith, ROOT, startCommand, ucg } from '../support/ucg.js';

const RANKS = 6;
const CLUSTER = { nodes: RANKS, ppn: 1 };
const MPIRUN = `mpirun.openmpi -n ${RANKS} --allow-run-as-root --oversubscribe --mca oob_tcp_if_include lo --mca btl self,vader`;
const MONITORING =
  '--mca pml_monitoring_enable 2 --mca pml_monitoring_enable_output 3 --mca pml_monitoring_filename ./sent';

async function succeed(result) {
  const { status, stdout, stderr } = await result;
  expect(status, stderr).toBe(0);
  return stdout;
}

/** Exports policy.json, and gives a function that runs one call under mpirun with what that printed. */
async function realOpenMpi(cwd) {
  await succeed(
    startCommand(['mpicc.openmpi', join(ROOT, 'test/lab/plan-one-call.c'), '-o', 'one-call'], {
      cwd,
    }).result,
  );
  const [flags] = (await succeed(ucg('policy export policy.json --out rules.conf', { cwd }))).match(
    /^--mca .*/m,
  );
  return async (collective, bytes) => {
    await succeed(
      startCommand(
        `${MPIRUN} ${MONITORING} ${flags} ./one-call ${collective} ${bytes}`.split(' '),
        { cwd },
      ).result,
    );
    const counts = Array.from({ length: RANKS }, (_, rank) =>
      readFileSync(join(cwd, `sent.${rank}.prof`), 'utf8'),
    );
    const pairs = counts.join('').matchAll(/^I\t(\d+)\t(\d+)\t(\d+) bytes\t([1-9]\d*) msgs/gm);
    return Object.fromEntries(
      Array.from(pairs, ([, src, dst, total, messages]) => [`${src}>${dst}`, [+messages, +total]]),
    );
  };
}

async function predicted(policy, collective, bytes) {
  const { trace } = await runRanks({ placement: placeOnCluster(CLUSTER), policy }, (world) =>
    runCase(world, { collective, count: bytes / 4 }),
  );
  const pairs = {};
  for (const { src, dst, bytes: length } of trace.messages) {
    const [messages, total] = pairs[`${src}>${dst}`] ?? [0, 0];
    pairs[`${src}>${dst}`] = [messages + 1, total + length];
  }
  return pairs;
}

async function expectBothSides(real, policy, collective, threshold) {
  const above = 4 * Math.ceil(threshold / 4);
  const sides = [];
  for (const bytes of [above - 4, above]) {
    sides.push(await real(collective, bytes));
    expect(sides.at(-1), `${collective} of ${bytes} bytes`).toEqual(
      await predicted(policy, collective, bytes),
    );
  }
  const shapes = sides.map((pairs) =>
    Object.entries(pairs).map(([pair, [messages]]) => `${pair} ${messages}`),
  );
  expect(shapes[0]).not.toEqual(shapes[1]);
}

test('a tuned policy makes real Open MPI send what we predict, on both sides of a threshold', async () => {
  const cwd = folderWith();
  await succeed(
    ucg(`tune bcast --library ompi --nodes ${RANKS} --ppn 1 --bytes 8-1m --out policy.json`, {
      cwd,
    }),
  );
  const policy = await loadPolicy(join(cwd, 'policy.json'));
  const query = { collective: 'bcast', ...CLUSTER };
  const isNew = ({ name, bytes: [bytes] }) =>
    name !== explain({ ...query, bytes, library: 'ompi' }).name;
  const ranges = sizeMap({ ...query, policy });
  const { bytes } = ranges.findLast(
    (range, index) => index > 0 && isNew(range) && range.name !== ranges[index - 1].name,
  );
  await expectBothSides(await realOpenMpi(cwd), policy, 'bcast', bytes[0]);
});

test('so do a threshold on one block, a radix, and rules for the parts of an allreduce', async () => {
  const rules = [
    { collective: 'allgather', powerOfTwo: false, bytes: [100, null], algorithm: 'ompi-neighbor' },
    { collective: 'allreduce', bytes: [400, null], algorithm: 'ompi-nonoverlapping' },
    { collective: 'reduce', algorithm: 'ompi-chain', parameters: { fanout: 2, segmentBytes: 128 } },
    { collective: 'bcast', algorithm: 'ompi-knomial', parameters: { radix: 3 } },
  ];
  const policy = { version: 2, library: 'ompi', partial: true, rules };
  const real = await realOpenMpi(folderWith({ 'policy.json': JSON.stringify(policy) }));
  await expectBothSides(real, policy, 'allgather', 100);
  await expectBothSides(real, policy, 'allreduce', 400);
});

test.each(sessionsOf('docs/reference/policy-files.md'))('$page: $command', (session) =>
  expectSession(session),
);
