import { expect, test } from 'vitest';
import { runProgram } from './watched-program.js';

test('a deadlock ends the job, with lines', async () => {
  const program = 'await world.barrier();\nawait world.recvValue({ source: 1 - rank, tag: 5 });';
  expect(await runProgram(program)).toEqual({
    status: 1,
    stdout: '',
    stderr: `ucg: deadlock: ranks wait for each other in a cycle: 0 -> 1 -> 0
  rank 0 waits for rank 1 in recvValue (tag 5) at main.js:2:1
  rank 1 waits for rank 0 in recvValue (tag 5) at main.js:2:1
`,
  });
});

test('a mismatch ends the job with one report', async () => {
  expect(await runProgram('await world.allreduce(ints(1 + rank), ints(2));')).toEqual({
    status: 1,
    stdout: '',
    stderr: `ucg: rank 0 and rank 1 disagree on the count in collective call 1
  rank 0 called allreduce(Int32Array(1), op sum) at main.js:1:1
  rank 1 called allreduce(Int32Array(2), op sum) at main.js:1:1
`,
  });
});

test('unreceived messages are a warning', async () => {
  const { status, stderr } = await runProgram('if (rank) await world.send(ints(2), { dest: 0 });');
  expect([status, stderr]).toEqual([
    0,
    `ucg: warning: 1 message was never received
  rank 0 has not received the 8 bytes that rank 1 sent it with tag 0
`,
  ]);
});
