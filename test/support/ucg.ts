import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const UCG = join(ROOT, 'dist/ucg.js');

/** A folder outside any project that holds these files, until the test ends. */
export function folderWith(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'ucg-test-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/**
 * Starts a command. `result` gives its `{ status, stdout, stderr }`, and `output` holds the last
 * two so far. With `files`, it runs in a new folder that holds them. `env` adds to this process's.
 */
export function startCommand([command, ...args], { files, cwd, env, input } = {}) {
  const child = spawn(command, args, {
    cwd: cwd ?? (files ? folderWith(files) : ROOT),
    env: { ...process.env, ...env },
  });
  onTestFinished(() => void child.kill());
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
  }
  child.stdin.on('error', () => undefined).end(input);
  const result = new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (status) => resolve({ status, ...output }));
  });
  return { child, output, result };
}

/** Starts the built `ucg` command. `args` is a list, or a text to split at its spaces. */
export function startUcg(args, options) {
  const words = typeof args === 'string' ? args.split(' ') : args;
  return startCommand([process.execPath, UCG, ...words], options);
}

/** Runs the built `ucg` command to its end: `await ucg('run -np 2 a.js', { files })`. */
export function ucg(args, options) {
  return startUcg(args, options).result;
}

/** Ranks print in any order. */
export function sortedLines(text) {
  return text.split('\n').filter(Boolean).sort();
}
