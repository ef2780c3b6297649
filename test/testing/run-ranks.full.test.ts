import { expect, test } from 'vitest';
import { startCommand } from '../support/ucg.js';
import { userProject } from '../support/user-project.js';

/** Runs a script that can call `heap()`, and gives what it prints as JSON. */
async function measure(script) {
  const cwd = userProject({
    'main.js': `
      import { init } from 'ucg-emu';
      import { runRanks } from 'ucg-emu/testing';
      const heap = () => (gc(), gc(), process.memoryUsage().heapUsed);
      ${script}`,
  });
  const command = [process.execPath, '--expose-gc', 'main.js'];
  const { stdout, stderr } = await startCommand(command, { cwd }).result;
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

test('1,000 runs, good and bad, leak no handle and no memory', async () => {
  const { growth, handles } = await measure(`
    const programs = [
      (world) => world.allreduceValue(1),
      (world) => world.recvValue(),
      (world) => world.bcast(new Int32Array(world.rank)),
      (world) => (world.rank ? world.barrier() : Promise.reject(new Error())),
    ];
    const options = [{}, { seed: 1 }, { faults: [{ kill: 1 }] }, {}, { transport: 'tcp' }];
    const seen = new Set();
    async function runMany(runs) {
      for (let run = 0; run < runs; run++) {
        await runRanks({ ranks: 3, log() {}, ...options[run % 5] }, programs[run % 4]).catch(() => 0);
        for (const name of process.getActiveResourcesInfo()) seen.add(name);
      }
      await new Promise((resolve) => setTimeout(resolve, 50));
      return heap();
    }
    const before = await runMany(300);
    seen.clear();
    const growth = (await runMany(1000)) - before;
    const handles = [...seen].filter((name) => name !== 'PipeWrap');
    console.log(JSON.stringify({ growth, handles }));`);
  expect(handles).toEqual([]);
  // One run's ranks take over 50 kB. What is allowed here is compiled code.
  expect(growth / 1000).toBeLessThan(1500);
});

test('memory stays flat over a million different collectives and many communicators', async () => {
  const growth = await measure(`
    const world = await init();
    const data = new Int32Array(1000);
    async function callMany(calls) {
      for (let call = 0; call < calls; call++) {
        await world.bcast(data.subarray(call % 1000));
        if (call % 100 === 0) await (await world.dup()).free();
      }
      return heap();
    }
    const before = await callMany(20_000);
    console.log((await callMany(1_000_000)) - before);
    await world.finalize();`);
  expect(growth).toBeLessThan(1_000_000);
});
