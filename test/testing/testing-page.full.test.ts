import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { codeBlocks, writeDocFiles } from '../support/doc-examples.js';
import { startCommand, ucg } from '../support/ucg.js';
import { userProject } from '../support/user-project.js';

const PAGE = 'docs/testing.md';

function project() {
  const cwd = userProject();
  writeDocFiles(PAGE, cwd);
  return cwd;
}

function vitest(cwd) {
  const command = [process.execPath, 'node_modules/vitest/vitest.mjs', 'run'];
  return startCommand(command, { cwd, env: { NO_COLOR: '1' } }).result;
}

const argumentsOf = (line) => line.replace(/^(npx )?ucg |\s*#.*/g, '').trim();

test(`the project of ${PAGE} is green`, async () => {
  const { status, stdout } = await vitest(project());
  expect(stdout).toMatch(/Tests +2 passed/);
  expect(status).toBe(0);
});

test('with its operands swapped it fails as shown, and the replay does too', async () => {
  const cwd = project();
  const file = join(cwd, 'chain.ts');
  writeFileSync(file, readFileSync(file, 'utf8').replace('(total, data,', '(data, total,'));
  const report = codeBlocks(PAGE, { heading: 'Read a failure' })[0].code.trim();
  const { stdout, stderr } = await vitest(cwd);
  expect(stdout).toMatch(/Tests +1 failed \| 1 passed/);
  expect(stderr).toContain(report);

  const replay = await ucg(argumentsOf(report.split('Replay: ')[1]), { cwd });
  expect(replay.stdout).toContain(report.split('\n')[1]);
  expect(replay.status).toBe(1);
});

test('its algorithm runs under ucg run', async () => {
  const [{ code }] = codeBlocks(PAGE, { heading: 'Run it as processes', language: 'sh' });
  // In strict mode a fallback is an error, and an unknown id is a warning.
  const args = argumentsOf(code).replace('run', 'run --strict');
  expect(await ucg(args, { cwd: project() })).toEqual({ status: 0, stdout: 'sum 3\n', stderr: '' });
});

test('the verifying step of its workflow passes', async () => {
  const [{ code }] = codeBlocks(PAGE, { heading: 'Run it on every push' });
  const steps = [...code.matchAll(/- run: (.*)/g)].map(([, command]) => command);
  expect(steps).toEqual(['npm ci', expect.stringMatching(/^npx ucg /), 'npm test']);
  const { status, stdout } = await ucg(argumentsOf(steps[1]), { cwd: project() });
  expect(stdout).toMatch(/^ok .*\n +covered: 1 to 65, .* up to \d+ MiB/);
  expect(status).toBe(0);
});

test('the verifier says what it covered as its page shows', async () => {
  const [{ code }] = codeBlocks('docs/reference/verifier.md', { language: 'text' });
  const [command, ...lines] = code.split('\n');
  const { stdout } = await ucg(argumentsOf(command.slice(2)));
  const anyNumber = (text) => text.replace(/\d+ cases/, '');
  expect(anyNumber(stdout)).toBe(anyNumber(lines.join('\n')));
});

// The first command is the whole sweep, which has a test of its own.
const [, ...commands] = codeBlocks('docs/reference/verifier.md', { language: 'sh' })[0]
  .code.trim()
  .split('\n');

test.each(commands)('%s', async (line) => {
  expect(await ucg(argumentsOf(line), { cwd: project() })).toMatchObject({ status: 0, stderr: '' });
});
