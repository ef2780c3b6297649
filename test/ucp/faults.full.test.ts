// The scripts of ../shared/faults/ucp, each with every argument that its header lists.
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { startCommand } from '../support/ucg.js';
import { userProject } from '../support/user-project.js';

const FOLDER = '../shared/faults/ucp';
const ARGUMENTS = {
  'busy-loop.mjs': ['death', 'long', 'slow'],
  'canceled-send-corrupts.mjs': ['force', 'stream', 'sync'],
  'completed-sends-held.mjs': ['compute', 'exit'],
};

const runs = readdirSync(FOLDER).flatMap((script) =>
  (ARGUMENTS[script] ?? ['']).map((argument) => [script, argument]),
);

test.each(runs)('%s %s', async (script, argument) => {
  const cwd = userProject({ [script]: readFileSync(`${FOLDER}/${script}`) });
  const command = [process.execPath, script, argument].filter(Boolean);
  const { status, stdout } = await startCommand(command, { cwd }).result;
  expect({ status, stdout }).toEqual({ status: 0, stdout: expect.stringMatching(/^(ok|PASS)/) });
});
