import { expect, onTestFinished, test, vi } from 'vitest';
import { DeadlockError, RankError, runRanks } from '../../src/testing/index.js';
import { errorOf, here, ints, linesOf } from '../mpi/diagnosis/support.js';
import { failureOf, pause, resultsOf } from '../support/ranks.js';
import { startCommand } from '../support/ucg.js';
import { userProject } from '../support/user-project.js';

test("a rank's exception rejects the run with its rank and stack, and frees the others", async () => {
  const line = here(4);
  const seen = [];
  const error = await errorOf(3, async (world) => {
    await world.barrier();
    if (world.rank === 1) throw new RangeError('boom');
    seen.push((await failureOf(world.recvValue({ source: 1 }))).message);
  });
  expect(error).toBeInstanceOf(RankError);
  expect(error).toMatchObject({ rank: 1, message: 'rank 1 failed: boom' });
  expect(error.cause).toBeInstanceOf(RangeError);
  expect(error.stack.split('\n')[1]).toContain(line);
  expect(seen).toEqual(new Array(2).fill('the run has ended: rank 1 failed: boom'));
});

test('a thrown value need not be an error', async () => {
  const error = await errorOf(1, () => Promise.reject(undefined));
  expect(error.message).toBe('rank 0 failed: undefined');
});

test('abort ends the run, even if the program catches it', async () => {
  const error = await errorOf(2, async (world) => {
    if (world.rank === 1) expect(() => world.abort(3)).toThrow();
    await world.barrier();
  });
  expect(error).toMatchObject({ rank: 1, message: expect.stringContaining('abort(3)') });
});

test('failed runs leave no handle and no unhandled rejection', async () => {
  const cwd = userProject({
    'main.js': `
      import { setTimeout as sleep } from 'node:timers/promises';
      import { runRanks } from 'ucg-emu/testing';
      const later = async (world) => await world.recvValue();
      const programs = [
        () => { throw new Error('boom'); },
        async (world) => { const early = later(world); await sleep(20); await early; },
        async (world) => { await sleep(20); const late = later(world); await world.barrier(); await late; },
      ];
      const report = (error) => console.log(error.name);
      for (const transport of ['memory', 'tcp', 'ws']) {
        await runRanks({ ranks: 3, transport }, async (world) => {
          await world.barrier();
          await programs[world.rank](world);
        }).catch(report);
      }
      await runRanks({ ranks: 2 }, later).catch(report);
      const faults = [{ delay: [0, 1], ms: 600000 }];
      await runRanks({ ranks: 2, faults, timeoutMs: 20 }, (world) => world.barrier()).catch(report);`,
  });
  expect(await startCommand([process.execPath, 'main.js'], { cwd }).result).toEqual({
    status: 0,
    stdout: `${'RankError\n'.repeat(3)}DeadlockError\nUcxError\n`,
    stderr: '',
  });
});

test('a run that is out of time says what each rank is doing', async () => {
  const error = await errorOf({ ranks: 2, timeoutMs: 30 }, (world) =>
    world.rank === 0 ? world.recvValue({ source: 1 }) : pause(60),
  );
  expect(error.code).toBe('UCS_ERR_TIMED_OUT');
  expect(linesOf(error)).toEqual([
    'the run did not end within 30 ms',
    'rank 0 waits for rank 1 in recvValue (any tag)',
    'rank 1: running, in no call',
  ]);
});

test.each([{}, { seed: 1 }, { transport: 'tcp' }])('fake timers stop nothing: %j', async (more) => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const job = { ranks: 3, ...more };
  const running = resultsOf(job, async (world) => {
    await world.iprobe();
    const total = world.allreduceValue(world.rank);
    await pause(3_600_000);
    return total;
  });
  let results;
  void running.then((all) => (results = all));
  while (results === undefined) await vi.advanceTimersByTimeAsync(1000);
  expect(results).toEqual([3, 3, 3]);
  expect(await errorOf(job, (world) => world.recvValue())).toBeInstanceOf(DeadlockError);
});

test('runs side by side do not disturb each other', async () => {
  const [error, results] = await Promise.all([
    errorOf(2, (world) => world.recvValue()),
    resultsOf(2, (world) => pause(20).then(() => world.allgatherValue(world.rank))),
  ]);
  expect(error).toBeInstanceOf(DeadlockError);
  expect(results[1]).toEqual([0, 1]);
});

test.each([
  [{ nodes: 2, ppn: 2 }, '0 0 1 1'],
  [{ ranks: 4, nodes: 2 }, '0 0 1 1'],
  [{ ranks: 3, ppn: 1, sockets: 0 }, '0 1 2'],
  [{ placement: { node: [1, 0, 1] } }, '1 0 1'],
])('%j places ranks on nodes %s', async (job, nodes) => {
  const names = await resultsOf(job, (world) => world.hostname);
  expect(names.join(' ').replaceAll('node', '')).toBe(nodes);
});

test('the trace survives JSON', async () => {
  const { trace } = await runRanks({ ranks: 2 }, (world) => world.bcast(ints(3)));
  expect(JSON.parse(JSON.stringify(trace))).toStrictEqual(trace);
  expect(trace.messages).toMatchObject([{ src: 0, dst: 1, bytes: 12 }]);
});

test.each([
  [undefined, 'the first argument must be an object'],
  [4, 'the first argument must be an object'],
  [{}, 'say how many ranks'],
  [{ rank: 4 }, 'did you mean ranks?'],
  [{ ranks: 0 }, 'ranks must be an integer, 1 or more, not 0'],
  [{ ranks: 1e6 }, 'exceed the limit of 16384'],
  [{ ranks: 5, nodes: 2 }, '5 ranks do not make 2 nodes of 3'],
  [{ placement: [0, 1] }, "placement must list each rank's node"],
  [{ placement: { node: [0], sockets: [0] } }, 'did you mean socket?'],
  [{ placement: { node: [0] }, ppn: 1 }, 'give only one'],
  [{ ranks: 2, transport: 'tpc' }, 'did you mean tcp?'],
  [{ ranks: 2, seed: 0.5 }, 'seed must be an integer'],
  [{ ranks: 2, env: 'A=1' }, 'env must be an object'],
  [{ ranks: 2, env: (rank) => rank && { UCG_LOG_LEVEL: 'loud' } }, 'env must be an object'],
  [{ ranks: 2, env: (rank) => ({ UCG_LOG_LEVEL: ['warn', 'loud'][rank] }) }, '"loud"'],
  [{ ranks: 2, faults: { kill: 1 } }, 'faults must be a list'],
  [{ ranks: 2, faults: [{ kil: 1 }] }, 'is no fault'],
  [{ ranks: 2, faults: [{ kill: 2 }] }, 'rank 2 is out of range'],
  [{ ranks: 2, faults: [{ kill: 1, step: 2 }] }, 'did you mean atStep?'],
  [{ ranks: 2, faults: [{ cut: [1, 1] }] }, 'two different ranks'],
  [{ ranks: 2, faults: [{ delay: [0, 1] }] }, 'ms must be an integer'],
])('%j is refused: %s', async (options, message) => {
  const program = vi.fn();
  const error = await failureOf(runRanks(options, program));
  expect(error).toMatchObject({ name: 'UsageError', message: expect.stringContaining(message) });
  expect(program).not.toHaveBeenCalled();
});

test.each([
  [{ env: { UCG_LOG_LEVL: 'info' } }, 'did you mean UCG_LOG_LEVEL?'],
  [{ seed: 1, transport: 'tcp' }, 'the seed has no effect'],
  [{ faults: [{ kill: 1, atStep: 5 }] }, 'never came to the fault {"kill":1,"atStep":5}'],
])('%j does nothing, and the log says so', async (options, warning) => {
  const log = vi.fn();
  await runRanks({ ranks: 2, log, ...options }, (world) => world.barrier());
  expect(log.mock.calls).toEqual([[expect.stringContaining(warning)]]);
});

test.each(['tcp', 'ws'])(
  "Node's mock timers do not reach a %s transport that loads later",
  async (transport) => {
    const cwd = userProject({
      'main.js': `
      import { mock } from 'node:test';
      import { runRanks } from 'ucg-emu/testing';
      mock.timers.enable();
      const { results } = await runRanks({ ranks: 2, transport: '${transport}' }, (world) => world.allreduceValue(1));
      console.log(results.join());`,
    });
    const { status, stdout } = await startCommand([process.execPath, 'main.js'], { cwd }).result;
    expect([status, stdout]).toEqual([0, '2,2\n']);
  },
);
