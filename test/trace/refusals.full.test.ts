import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { programOf } from '../support/traces.js';
import { folderWith, ucg } from '../support/ucg.js';

test.each([
  ['--trace no/trace.json job.mjs', 'its folder does not exist'],
  ['--trace . job.mjs', 'it is a folder'],
  ['--trace /dev/null job.mjs', 'a pipe or a device'],
  ['--trace job.mjs job.mjs', 'named like a program'],
  ['--trace old.json missing.mjs', 'missing.mjs'],
  ['--trace new.json missing.mjs', 'missing.mjs'],
  ['--port 0 job.mjs', 'add --view'],
])('%s is refused before the job starts, and harms no file', async (flags, cause) => {
  const files = { 'job.mjs': programOf('console.log("ran");'), 'old.json': 'kept' };
  const cwd = folderWith(files);
  const { status, stdout, stderr } = await ucg(`run -np 1 ${flags}`, { cwd });
  expect([status > 0, stdout, stderr.split('\n').length]).toEqual([true, '', 2]);
  expect(stderr).toContain(cause);
  for (const [name, text] of Object.entries(files)) {
    expect(readFileSync(join(cwd, name), 'utf8')).toBe(text);
  }
  expect(existsSync(join(cwd, 'new.json'))).toBe(false);
});
