import { expect } from 'vitest';
import { codeBlocks, writeDocFiles } from './doc-examples.js';
import { startCommand, UCG } from './ucg.js';
import { userProject } from './user-project.js';

/** Each `$ command` of a page's console blocks, with the output that the page shows for it. */
export function sessionsOf(page) {
  return codeBlocks(page, { language: 'console' })
    .flatMap(({ code }) => code.split(/^\$ /m).slice(1))
    .map((session) => ({
      page,
      command: session.split('\n')[0],
      output: session.replace(/.*\n/, ''),
    }));
}

/** `aliases` gives the command line that a command's name stands for here. */
export async function expectSession({ page, command, output }, aliases = {}) {
  const cwd = userProject();
  writeDocFiles(page, cwd);
  const lines = { ucg: `"${process.execPath}" "${UCG}"`, ...aliases };
  const line = command.replace(/^\w+/, (name) => lines[name]);
  const { stdout } = await startCommand(['sh', '-c', `${line} 2>&1`], { cwd }).result;
  expect(stdout).toBe(output);
}
