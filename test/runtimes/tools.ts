import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { ROOT } from '../support/ucg.js';

/** It lasts until the test ends. With TEST_TOOLS set to a folder, tools stay there for the next run. */
function toolFolder() {
  if (process.env.TEST_TOOLS) return process.env.TEST_TOOLS;
  const folder = mkdtempSync(join(tmpdir(), 'ucg-tool-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Installs conda-forge's build of a program, with micromamba, and gives the folder of its commands. */
export function installProgram(name, version) {
  const prefix = join(toolFolder(), `${name}-${version}`);
  const flags = ['--yes', '--quiet', '--prefix', prefix, '--channel', 'conda-forge'];
  if (!existsSync(prefix)) execFileSync('micromamba', ['create', ...flags, `${name}=${version}`]);
  return join(prefix, 'bin');
}

/** Installs an npm package that the project does not depend on, and gives its folder. */
export function install(name, version) {
  const prefix = toolFolder();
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
