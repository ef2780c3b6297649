// Seeded mixed traffic between real processes. MODEL_ROUNDS makes the run longer.
import { expect, test } from 'vitest';
import { startCommand } from '../../support/ucg.js';

const ROUNDS = Number(process.env.MODEL_ROUNDS ?? 6);

test.each([
  ['tcp', 1000, {}],
  ['tcp without direct I/O', 2000, { UCX_TCP_DIRECT_IO: 'n' }],
  ['ws', 3000, { UCX_TLS: 'ws' }],
])(
  'over %s, what ends OK has arrived unchanged, and an ended request leaves its buffer alone',
  async (_, seed, env) => {
    const command = [process.execPath, 'test/ucp/model/receiver.js', `${seed}`, `${ROUNDS}`];
    const { status, stdout, stderr } = await startCommand(command, { env }).result;
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    const { problems, ok, cancelled } = JSON.parse(stdout);
    expect(problems).toEqual([]);
    expect(ok).toBeGreaterThan(30 * ROUNDS);
    expect(cancelled).toBeGreaterThan(ROUNDS);
  },
  ROUNDS * 30_000,
);
