import { expect, test } from 'vitest';
import { codeBlocks, writeDocFiles } from '../support/doc-examples.js';
import { startCommand, UCG } from '../support/ucg.js';
import { userProject } from '../support/user-project.js';

test.each(['docs/research.md', 'docs/reference/policies.md'])(
  '%s shows what its commands print',
  async (page) => {
    const cwd = userProject();
    writeDocFiles(page, cwd);
    for (const { code } of codeBlocks(page, { language: 'console' })) {
      const [line, ...shown] = code.split('\n');
      const [, command, ...args] = line.split(' ');
      const words = [process.execPath, ...(command === 'ucg' ? [UCG] : []), ...args];
      const { stdout, stderr } = await startCommand(words, { cwd }).result;
      // Only a slow machine is told how long it will take.
      expect(stderr.replace(/^This will take .*\n/m, '') + stdout, line).toBe(shown.join('\n'));
    }
  },
);
