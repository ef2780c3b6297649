import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compare, presets } from 'ucg-emu/lab';
import { expect, test } from 'vitest';
import { codeBlocks, writeDocFiles } from '../support/doc-examples.js';
import { ROOT, startCommand, UCG } from '../support/ucg.js';
import { userProject } from '../support/user-project.js';

/** The cells of the first table row that starts with these. */
function rowOf(page, ...start) {
  return readFileSync(join(ROOT, page), 'utf8')
    .split('\n')
    .map((line) =>
      line
        .split('|')
        .slice(1, -1)
        .map((cell) => cell.trim()),
    )
    .find((cells) => start.every((cell, index) => cells[index] === cell));
}

test.each(['docs/reference/policies.md', 'docs/reference/simulator.md'])(
  '%s shows what its commands print',
  async (page) => {
    const cwd = userProject();
    writeDocFiles(page, cwd);
    for (const { code } of codeBlocks(page, { language: 'console' })) {
      const [line, ...shown] = code.split('\n');
      const [, command, ...args] = line.split(' ');
      const words = [process.execPath, ...(command === 'ucg' ? [UCG] : []), ...args];
      const { stdout, stderr } = await startCommand(words, { cwd }).result;
      expect(stderr + stdout, line).toBe(shown.join('\n'));
    }
  },
);

test.each(['allreduce', 'bcast', 'barrier', 'allgatherv'])(
  "the default's loss on %s is as given",
  async (collective) => {
    const bytes = Array.from({ length: 7 }, (_, power) => 8 * 8 ** power);
    const figures = [];
    for (const platform of Object.keys(presets)) {
      const [{ meanLoss, worstLoss }] = (
        await compare({ collectives: [collective], bytes, platform })
      ).policies;
      figures.push(...[meanLoss, worstLoss].map((loss) => `${(100 * loss).toFixed(1)}%`));
    }
    expect(rowOf('docs/reference/policies.md', collective, figures[0])).toEqual([
      collective,
      ...figures,
    ]);
  },
);

test.each(Object.keys(presets))('the network of the %s preset is as given', (name) => {
  const { levels, rendezvousBytes } = presets[name];
  const figures = [...Object.values(levels.network), `${rendezvousBytes / 1024}k`].map(String);
  expect(rowOf('docs/reference/simulator.md', `\`${name}\` network`).slice(1)).toEqual(figures);
});
