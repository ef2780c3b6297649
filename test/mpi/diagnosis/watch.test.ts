import { join } from 'node:path';
import { format } from 'node:util';
import { describe, expect, test } from 'vitest';
import { ANY_SOURCE, IN_PLACE, PROC_NULL, strided } from '../../../src/index.js';
import { describeMistakes, mistakeIn } from '../../../src/mpi/diagnosis/mistake.js';
import { runProgram, runRanks } from '../../../src/testing/index.js';
import { failureOf, resultsOf } from '../../support/ranks.js';
import { userProject } from '../../support/user-project.js';
import { here, ints } from './support.js';

async function warningsOf(program, options = {}) {
  return (await runRanks({ ranks: 2, log: () => undefined, ...options }, program)).warnings;
}

/** Both ranks run the same program, each with the other for its peer. */
const other = ({ rank }) => ({ to: { dest: 1 - rank }, from: { source: 1 - rank } });
const column = (matrix, offset) => strided(matrix, { offset, count: 3, stride: 3 });

test('a call that is never awaited is reported once, with its line and its ranks', async () => {
  const line = here(2);
  const warnings = await warningsOf((world) => {
    for (let round = 0; round < 3; round++) world.allreduce(ints(1), ints(1));
  });
  expect(warnings).toEqual([
    expect.stringMatching(`^allreduce at \\S*${line}\\d+ on ranks 0-1: it was never awaited`),
  ]);
});

describe('one warning is given for', () => {
  test.each(
    Object.entries({
      'a promise that is printed for its value': [
        (world) => format('%s %o', ...new Array(2).fill(world.bcastValue(1))),
        'never awaited',
      ],
      'a start that is never awaited': [
        (world) => void world.prepare.barrier().start(),
        'never awaited',
      ],
      'two receives into one buffer': [
        async (world, { to, from }) => {
          const data = ints(4);
          for (const count of [1, 2]) await world.send(ints(count), to);
          await Promise.all([
            world.recv(data.subarray(0, 2), from),
            world.recv(data.subarray(1), from),
          ]);
        },
        'overlaps that of the recv at',
      ],
      'a receive into what is being sent': [
        (world, { to, from }, data = Int32Array.of(world.rank)) =>
          Promise.all([world.ssend(data, to), world.recv(data, from)]),
        'overlaps that of the ssend at',
      ],
      'a row and a column that share a corner': [
        (world, _, matrix = ints(9)) =>
          Promise.all([
            world.bcast(column(matrix, 2)),
            world.allreduce(IN_PLACE, matrix.subarray(6)),
          ]),
        'overlaps that of the bcast at',
      ],
      'one byte changed in a long send': [
        async (world, { to, from }) => {
          const data = new Uint8Array(300_003);
          const sending = world.send(data, to);
          data[123_457] = 1;
          await Promise.all([sending, world.recv(data.slice(), from)]);
        },
        'its send buffer changed',
      ],
      "a change to a collective's send buffer": [
        (world, _, data = ints(1)) => Promise.all([world.allreduce(data, ints(1)), data.fill(1)]),
        'its send buffer changed',
      ],
      'a source that is undefined': [
        (world, { to }) => world.sendrecv(ints(1), ints(1), { ...to, source: undefined }),
        'write PROC_NULL',
      ],
    }),
  )('%s', async (_, [program, problem]) => {
    const warnings = await warningsOf((world) => program(world, other(world)));
    expect(warnings).toEqual([expect.stringContaining(problem)]);
  });
});

describe('no warning is given for', () => {
  test.each(
    Object.entries({
      'promises that are handled in any way, however late': async (world) => {
        const calls = Array.from({ length: 5 }, () => world.barrier());
        calls[0].catch(() => undefined);
        await Promise.race([calls[1]]);
        while (!(await world.test(calls[2])));
        await world.finalize();
        await calls[3];
        return calls[4];
      },
      'sends that share a buffer, and a buffer used again after its call': async (
        world,
        { to, from },
      ) => {
        const data = ints(1);
        await Promise.all([world.send(data, to), world.send(data, to)]);
        for (const value of [1, 2]) await world.recv(data.fill(value), from);
        await world.sendrecv(data.fill(world.rank), data, { ...to, ...from });
      },
      'columns of one matrix': (world, { to, from }, matrix = ints(9)) =>
        Promise.all([
          world.recv(column(matrix, 0), from),
          world.recv(column(matrix, 2), from),
          ...[1, 2].map(() => world.send(column(matrix, 1), to)),
        ]),
      "blocks in each other's gaps, and a buffer's spare end": (world, _, all = ints(6)) =>
        Promise.all([
          world.allgatherv(ints(1), all, { counts: [1, 1], displs: [3, 1] }),
          world.allgatherv(ints(1), all, { counts: [1, 1], displs: [2, 4] }),
          world.allreduce(ints(1), all),
        ]),
      'an exscan that gives rank 0 nothing': (world, _, own = ints(1)) =>
        Promise.all([world.exscan(own, world.rank ? ints(1) : null), world.scan(own, ints(1))]),
      'two broadcasts from one buffer': (world, _, data = ints(1)) =>
        Promise.all([1, 2].map(() => world.bcast(world.rank === 0 ? data : ints(1)))),
      'receives from nobody, and one that was cancelled': async (world, { to }) => {
        const [data, giveUp] = [ints(1), new AbortController()];
        const cancelled = failureOf(world.recv(data, { tag: 1, signal: giveUp.signal }));
        giveUp.abort();
        const sources = [PROC_NULL, PROC_NULL, ANY_SOURCE];
        const receives = sources.map((source) => world.recv(data, { source }));
        await Promise.all([cancelled, ...receives, world.send(ints(1), to)]);
      },
    }),
  )('%s', async (_, program) => {
    expect(await warningsOf((world) => program(world, other(world)))).toEqual([]);
  });
});

test('a small change to a long buffer is seen after many right sends of its length', async () => {
  const warnings = await warningsOf(async (world) => {
    const [data, sum] = [ints(20_000), ints(20_000)];
    for (let round = 0; round < 8; round++) await world.allreduce(data, sum);
    const pending = world.allreduce(data, sum);
    data[7]++;
    await pending;
  });
  expect(warnings).toEqual([expect.stringContaining('its send buffer changed')]);
});

test.each([
  ['has finished', () => undefined],
  ['waits too', (world) => world.recvValue({ source: 0 })],
])('a deadlock names the missing await of a rank that %s', async (_, then) => {
  const line = here(3);
  const program = async (world) => {
    if (world.rank === 0) return world.sendValue(1, { dest: 1 }).then(() => world.recvValue());
    const count = world.recvValue();
    for (let sent = 0; sent < count; sent++) await world.sendValue(sent, { dest: 0 });
    await then(world);
  };
  expect((await failureOf(warningsOf(program))).message).toMatch(
    new RegExp(`recvValue at \\S*${line}\\d+ on rank 1: it has not been awaited`),
  );
});

test('a deadlock casts no doubt on the promises that a right program keeps', async () => {
  const program = async (world) => {
    const { to, from } = other(world);
    const kept = [world.sendValue(1, { ...to, tag: 1 }), world.recvValue({ ...from, tag: 2 })];
    await world.recvValue({ ...from, tag: 3 });
    await Promise.all(kept);
  };
  expect((await failureOf(warningsOf(program))).message).toMatch(/^deadlock(?!.*awaited)/s);
});

test('a finalize that is never awaited is reported', async () => {
  const code = "import { init } from 'ucg-emu';\nconst world = await init();\nworld.finalize();";
  const path = join(userProject({ 'main.mjs': code }), 'main.mjs');
  const { warnings } = await runProgram(path, { ranks: 2, log: () => undefined });
  expect(warnings).toEqual([expect.stringMatching(/^finalize at .*main.mjs:3:.* never awaited/)]);
});

test('a late mistake is seen only if all calls are watched', async () => {
  const program = async (world) => {
    for (let call = 0; call < 400; call++) await world.send(ints(1), { dest: PROC_NULL });
    world.barrier();
  };
  expect(await warningsOf(program)).toEqual([]);
  expect(await warningsOf(program, { watchAll: true })).toHaveLength(1);
});

test('a usage error has its line, and is described once for all its ranks', async () => {
  const line = here(2);
  const errors = await resultsOf(3, (world) =>
    failureOf(world.send(ints(1), { dest: world.rank + 3 })),
  );
  expect(errors[0].stack.split('\n')[1]).toContain(line);
  expect(describeMistakes(errors.map(mistakeIn))).toEqual([
    expect.stringMatching(
      `^send at \\S*${line}\\d+ on ranks 0-2; on rank 0: dest 3 is out of range`,
    ),
  ]);
});

test.each([
  [3, 1],
  [4, 0],
])('a call on element %i, beside packed blocks of 4, gets %i warnings', async (at, count) => {
  const warnings = await warningsOf((world) => {
    const all = ints(5);
    const cell = all.subarray(at, at + 1);
    const counts = [2, 2];
    return Promise.all([
      world.allgatherv(ints(2), all, { counts }),
      world.allreduce(ints(1), cell),
    ]);
  });
  expect(warnings).toEqual(new Array(count).fill(expect.stringContaining('overlaps')));
});

test("a long buffer that is only sampled still has each block's start checked", async () => {
  const counts = [100_003, 100_000];
  const warnings = await warningsOf(async (world) => {
    const [all, own] = [ints(200_003), ints(counts[world.rank])];
    for (let round = 0; round < 10; round++) {
      const pending = world.scatterv(all, own, { counts });
      if (round === 8) all[counts[0]] = 1;
      await pending;
    }
  });
  expect(warnings).toEqual([expect.stringContaining('send buffer changed')]);
});
