import { mkdtempSync, realpathSync } from 'node:fs';
import { join, parse } from 'node:path';
import { bundle } from './bundle.js';
import { COMPILED_SUFFIX, urlOfImport } from './find-package.js';

export interface CompileOptions {
  /** The installation that imports of the package lead to. */
  readonly packageRoot: string;
  /** Whether Node will run it as the main program. */
  readonly isProgram?: boolean;
}

/** Code that finds other modules as it runs, which only works where its files really are. */
const FINDS_MODULES = /\bimport\.meta\.resolve\b|\bimport\s*\((?!\s*(['"])[^'"]*\1\s*[,)])/;

/**
 * Compiles a user's module and the files that it imports into one file under `folder`, and gives
 * that file's path. Undefined means that it would behave differently there, and needs a loader.
 */
export async function compileModule(
  path: string,
  folder: string,
  { packageRoot, isProgram }: CompileOptions,
): Promise<string | undefined> {
  const entry = realpathSync(path);
  const outfile = join(
    mkdtempSync(join(realpathSync(folder), 'm')),
    parse(path).name + COMPILED_SUFFIX,
  );
  let supported = true;
  const { metafile } = await bundle({
    program: isProgram ? entry : undefined,
    build: {
      entryPoints: [entry],
      outfile,
      sourcemap: 'inline',
      metafile: true,
      banner: { js: isProgram ? `process.argv[1] = ${JSON.stringify(path)};` : '' },
    },
    read(source) {
      if (FINDS_MODULES.test(source)) supported = false;
      return source;
    },
    // Installed packages stay where they are.
    outside: (name) => ({ path: urlOfImport(name, packageRoot), external: true }),
  });
  const usesRequire = Object.values(metafile?.inputs ?? {}).some(
    ({ format, imports }) => format === 'cjs' || imports.some(({ kind }) => /require/.test(kind)),
  );
  return supported && !usesRequire ? outfile : undefined;
}
