import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { ROOT } from '../support/ucg.js';

/**
 * Installs an npm package that the project does not depend on, until the test ends, and gives its
 * folder. With TEST_TOOLS set to a folder, it is kept there for the next run.
 */
export function install(name, version) {
  const kept = process.env.TEST_TOOLS;
  const prefix = kept ?? mkdtempSync(join(tmpdir(), 'ucg-tool-'));
  if (!kept) onTestFinished(() => rmSync(prefix, { recursive: true, force: true }));
  const folder = join(prefix, 'node_modules', name);
  // --force takes a package that is meant for another system.
  const flags = [
    '--force',
    '--ignore-scripts',
    '--prefer-offline',
    '--no-audit',
    '--loglevel=error',
  ];
  if (!existsSync(folder)) {
    execFileSync('npm', ['install', '--prefix', prefix, ...flags, `${name}@${version}`]);
  }
  return folder;
}

/** Puts the built package into a folder, with none of its dependencies. */
export function copyPackage(folder) {
  mkdirSync(folder, { recursive: true });
  const filter = (path) => !/[\\/]types$/.test(path);
  cpSync(join(ROOT, 'dist'), join(folder, 'dist'), { recursive: true, filter });
  cpSync(join(ROOT, 'package.json'), join(folder, 'package.json'));
}

export const SUM = `import { init } from 'ucg-emu';
const world = await init();
console.log(await world.allreduceValue(21));
await world.finalize();`;

export const DEADLOCK = `import { init } from 'ucg-emu';
const world = await init();
await world.recvValue({ source: 1 - world.rank });`;
