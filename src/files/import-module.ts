import { existsSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, UsageError } from '../ucs/errors.js';
import { COMPILED_SUFFIX, needsCompiling, packageFor, thisPackage } from './find-package.js';
import { makeTemporaryFolder } from './temporary-folder.js';

type Exports = Record<string, unknown>;

const importFile = (path: string): Promise<Exports> => import(pathToFileURL(path).href);

async function load(path: string): Promise<Exports> {
  process.setSourceMapsEnabled(true);
  if (path.endsWith(COMPILED_SUFFIX)) return importFile(path);
  const packageRoot = thisPackage();
  if (!needsCompiling(path) && packageFor(path) === packageRoot) return importFile(path);

  const { compileModule } = await import('./compile-module.js');
  const folder = makeTemporaryFolder();
  try {
    const compiled = await compileModule(path, folder, { packageRoot });
    if (compiled === undefined) {
      await import((await import('./tsx-loader.js')).loaderUrl(packageRoot));
    }
    return await importFile(compiled ?? path);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Imports a user's `.ts` or `.js` module. Where it imports the package, it gets this copy. */
export async function importUserModule(path: string, kind: string): Promise<Exports> {
  if (!existsSync(path)) throw new UsageError(`${kind} ${path} does not exist; check the path`);
  try {
    return await load(resolve(path));
  } catch (cause) {
    throw new UsageError(`${kind} ${path} failed to load: ${messageOf(cause)}`, { cause });
  }
}
