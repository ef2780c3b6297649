import { expect, test } from 'vitest';
import { startCommand } from '../support/ucg.js';
import { projectWith, runProgram } from './watched-program.js';

test('unreceived messages are a warning', async () => {
  const { status, stderr } = await runProgram('if (rank) await world.send(ints(2), { dest: 0 });');
  expect([status, stderr]).toEqual([
    0,
    `ucg: warning: 1 message was never received
  rank 0 has not received the 8 bytes that rank 1 sent it with tag 0
`,
  ]);
});

test('a rank that was started alone is told when it waits for itself', async () => {
  const cwd = projectWith('await world.recvValue({ source: 0 });');
  const { status, stderr } = await startCommand([process.execPath, 'main.js'], { cwd }).result;
  expect(stderr).toMatch(/DeadlockError: deadlock: rank 0 waits for itself\n.* at main.js:1:13\n/);
  expect(status).toBe(1);
});
