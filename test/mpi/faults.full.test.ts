// Programs that show a fault of an earlier release, and beginners' mistakes. They are read in place.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, startCommand, ucg } from '../support/ucg.js';
import { userProject } from '../support/user-project.js';

const FAULTS = join(ROOT, '../shared/faults');

function projectWith(folder, name) {
  return userProject({ [name]: readFileSync(join(FAULTS, folder, name)) });
}

test.each(readdirSync(join(FAULTS, 'mpi')))(
  '%s finds no fault',
  { timeout: 300_000 },
  async (name) => {
    const cwd = projectWith('mpi', name);
    const { status, stdout, stderr } = await startCommand([process.execPath, name], { cwd }).result;
    expect(status, stdout + stderr).toBe(0);
  },
);

const REPORTS = {
  'allreduce-not-awaited.ts': [2, 4, 'on ranks 0-1: it was never awaited'],
  'dest-out-of-range.ts': [2, 3, 'on rank 1: dest 2 is out of range'],
  'plain-array.ts': [2, 4, 'on ranks 0-1: the send buffer must be a typed array'],
  'recv-not-awaited.ts': [2, 6, 'on rank 1: it was never awaited'],
  'send-buffer-reused.ts': [2, 7, 'on rank 0: its send buffer changed'],
  'two-receives-one-buffer.ts': [3, 5, 'on rank 0: its buffer overlaps'],
  'undefined-source.ts': [3, 12, 'on rank 0: source is undefined'],
};

test.each(readdirSync(join(FAULTS, 'mistakes')))('%s gets one report', async (name) => {
  const [ranks, line, problem] = REPORTS[name];
  const cwd = projectWith('mistakes', name);
  const { status, stderr } = await ucg(`run --werror -np ${ranks} ${name}`, { cwd });
  const reports = stderr.split('\n').filter((text) => text.includes(`${name}:`));
  expect(reports).toEqual([expect.stringMatching(`${name}:${line}:\\d+ ${problem}`)]);
  expect(status).not.toBe(0);
});
