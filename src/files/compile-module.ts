import type * as Esbuild from 'esbuild';
import { mkdtempSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, extname, join, parse, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { UsageError } from '../ucs/errors.js';
import { decodeText } from '../ucs/text.js';
import { COMPILED_SUFFIX, PACKAGE_NAME } from './find-package.js';

export interface CompileOptions {
  /** The installation that imports of the package lead to. */
  readonly packageRoot: string;
  /** Whether Node will run it as the main program. */
  readonly isProgram?: boolean;
}

/** Code that finds other modules as it runs, which only works where its files really are. */
const FINDS_MODULES = /\bimport\.meta\.resolve\b|\bimport\s*\((?!\s*(['"])[^'"]*\1\s*[,)])/;
const IMPORT_META = '__ucgImportMeta';

/** Gives each file the `import.meta` of its real place. An import is hoisted, so it can go last. */
function withImportMeta(source: string, path: string, main: boolean): string {
  if (!source.includes('import.meta')) return source;
  const meta = { url: pathToFileURL(path).href, filename: path, dirname: dirname(path), main };
  const url = `data:application/json,${encodeURIComponent(JSON.stringify(meta))}`;
  return `${source}\nimport ${IMPORT_META} from ${JSON.stringify(url)};`;
}

function loaderOf(path: string): Esbuild.Loader {
  return extname(path)
    .toLowerCase()
    .replace(/^\.[cm]?/, '') as Esbuild.Loader;
}

function userFiles(program: string | undefined, onUnsupported: () => void): Esbuild.Plugin {
  return {
    name: 'user-files',
    setup(build) {
      build.onLoad({ filter: /\.([cm]?[jt]s|[jt]sx)$/i, namespace: 'file' }, ({ path }) => {
        const source = decodeText(readFileSync(path), path);
        if (FINDS_MODULES.test(source)) onUnsupported();
        return { contents: withImportMeta(source, path, path === program), loader: loaderOf(path) };
      });
    },
  };
}

/** Installed packages stay where they are, and are imported by their absolute URLs. */
function packagesStayPut(packageRoot: string): Esbuild.Plugin {
  const external = (path: string): Esbuild.OnResolveResult => ({
    path: pathToFileURL(path).href,
    external: true,
  });
  return {
    name: 'packages-stay-put',
    setup(build) {
      build.onResolve({ filter: new RegExp(`^${PACKAGE_NAME}(/|$)`) }, ({ path }) =>
        external(createRequire(join(packageRoot, 'package.json')).resolve(path)),
      );
      build.onResolve({ filter: /^[^./][^:]*$/ }, async (request) => {
        const { path, kind, resolveDir, importer, pluginData: asked } = request;
        if (asked || kind === 'entry-point') return undefined;
        const found = await build.resolve(path, { kind, resolveDir, importer, pluginData: true });
        // What is left is Node's own, missing, or the user's own file under an alias.
        return /[\\/]node_modules[\\/]/.test(found.path) ? external(found.path) : undefined;
      });
    },
  };
}

function describe({ text, location }: Esbuild.Message): string {
  const cause = text.replace(/^Could not resolve (".*")$/, 'cannot find $1; install or correct it');
  if (!location || location.namespace === 'plugin') return cause;
  return `${relative('.', location.file)}:${location.line}:${location.column + 1}: ${cause}`;
}

/**
 * Compiles a user's module and the files that it imports into one file under `folder`, and gives
 * that file's path. Undefined means that it would behave differently there, and needs a loader.
 */
export async function compileModule(
  path: string,
  folder: string,
  { packageRoot, isProgram }: CompileOptions,
): Promise<string | undefined> {
  // Importing it would make Node scan all its source for exports first.
  const esbuild = createRequire(import.meta.url)('esbuild') as typeof Esbuild;
  const entry = realpathSync(path);
  const outfile = join(
    mkdtempSync(join(realpathSync(folder), 'm')),
    parse(path).name + COMPILED_SUFFIX,
  );
  let supported = true;
  try {
    const { metafile } = await esbuild.build({
      entryPoints: [entry],
      outfile,
      absWorkingDir: process.cwd(),
      bundle: true,
      format: 'esm',
      platform: 'node',
      target: `node${process.versions.node}`,
      mainFields: ['main'],
      conditions: [],
      treeShaking: false,
      ignoreAnnotations: true,
      sourcemap: 'inline',
      metafile: true,
      logLevel: 'silent',
      define: { 'import.meta': IMPORT_META },
      banner: { js: isProgram ? `process.argv[1] = ${JSON.stringify(path)};` : '' },
      plugins: [
        userFiles(isProgram ? entry : undefined, () => (supported = false)),
        packagesStayPut(packageRoot),
      ],
    });
    const usesRequire = Object.values(metafile.inputs).some(
      ({ format, imports }) => format === 'cjs' || imports.some(({ kind }) => /require/.test(kind)),
    );
    return supported && !usesRequire ? outfile : undefined;
  } catch (cause) {
    const [first] = (cause as Partial<Esbuild.BuildFailure>).errors ?? [];
    if (first === undefined) throw cause;
    if (first.detail instanceof UsageError) throw first.detail;
    throw new UsageError(describe(first), { cause });
  }
}
