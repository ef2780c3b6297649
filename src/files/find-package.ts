import { existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';

export const PACKAGE_NAME = 'ucg-emu';

/** Ends the name of a file that `compileModule` made. */
export const COMPILED_SUFFIX = '.ucg.mjs';

function packageSeenFrom(file: string): string {
  return dirname(createRequire(file).resolve(`${PACKAGE_NAME}/package.json`));
}

/** The folder of the installation that is running. */
export function thisPackage(): string {
  return packageSeenFrom(import.meta.url);
}

/** The installation that Node itself gives a file which imports the package, if there is one. */
function installedFor(path: string): string | undefined {
  const file = realpathSync(path);
  try {
    const root = packageSeenFrom(file);
    if (file.startsWith(join(root, '/'))) return root;
    // `require` also searches NODE_PATH, which `import` does not.
    for (let folder = file; folder !== dirname(folder);) {
      folder = dirname(folder);
      if (existsSync(join(folder, 'node_modules', PACKAGE_NAME))) return root;
    }
  } catch {
    // It is outside any project that has the package.
  }
  return undefined;
}

/** The installation that a program gets: its own project's, or else this one. */
export function packageFor(path: string): string {
  return installedFor(path) ?? thisPackage();
}

/** The URL of a file, or of an entry point of the installation at `packageRoot`. */
export function urlOfImport(name: string, packageRoot: string): string {
  return pathToFileURL(createRequire(join(packageRoot, 'package.json')).resolve(name)).href;
}

/** Whether Node runs it. Anything else is a command. */
export function isScript(name: string): boolean {
  return /\.([cm]?[jt]s|[jt]sx)$/i.test(name);
}

/** Whether Node cannot run the file as it is: it is TypeScript, or cannot see the package. */
export function needsCompiling(path: string): boolean {
  return !/\.[cm]?js$/i.test(path) || installedFor(path) === undefined;
}
