// Joins a user's module and the files of the user's that it imports, with esbuild.
import type * as Esbuild from 'esbuild';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, extname, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { UsageError } from '../ucs/errors.js';
import { decodeText } from '../ucs/text.js';
import { PACKAGE_NAME } from './find-package.js';

export interface BundleOptions {
  /** The real path of the main program, if that is what is bundled. */
  readonly program: string | undefined;
  readonly build: Esbuild.BuildOptions;
  /** Sees each of the user's files, and gives the text to compile. */
  read(source: string, path: string): string;
  /** What to do with an import that is not the user's: this package's name, or an installed file. */
  outside(path: string, kind: Esbuild.ImportKind): Esbuild.OnResolveResult;
}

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

function userFiles({ program, read, outside }: BundleOptions): Esbuild.Plugin {
  return {
    name: 'user-files',
    setup(build) {
      build.onLoad({ filter: /\.([cm]?[jt]s|[jt]sx)$/i, namespace: 'file' }, ({ path }) => {
        const source = read(decodeText(readFileSync(path), path), path);
        return { contents: withImportMeta(source, path, path === program), loader: loaderOf(path) };
      });
      build.onResolve({ filter: new RegExp(`^${PACKAGE_NAME}(/|$)`) }, ({ path, kind }) =>
        outside(path, kind),
      );
      build.onResolve({ filter: /^[^./][^:]*$/ }, async (request) => {
        const { path, kind, resolveDir, importer, pluginData: asked } = request;
        if (asked || kind === 'entry-point') return undefined;
        const found = await build.resolve(path, { kind, resolveDir, importer, pluginData: true });
        // What is left is Node's own, missing, or the user's own file under an alias.
        return /[\\/]node_modules[\\/]/.test(found.path) ? outside(found.path, kind) : undefined;
      });
    },
  };
}

function describe({ text, location }: Esbuild.Message): string {
  const cause = text.replace(/^Could not resolve (".*")$/, 'cannot find $1; install or correct it');
  if (!location || location.namespace === 'plugin') return cause;
  return `${relative('.', location.file)}:${location.line}:${location.column + 1}: ${cause}`;
}

export async function bundle(options: BundleOptions): Promise<Esbuild.BuildResult> {
  // Importing it would make Node scan all its source for exports first.
  const esbuild = createRequire(import.meta.url)('esbuild') as typeof Esbuild;
  try {
    return await esbuild.build({
      absWorkingDir: process.cwd(),
      bundle: true,
      format: 'esm',
      platform: 'node',
      target: `node${process.versions.node}`,
      mainFields: ['main'],
      conditions: [],
      treeShaking: false,
      ignoreAnnotations: true,
      logLevel: 'silent',
      define: { 'import.meta': IMPORT_META },
      ...options.build,
      plugins: [...(options.build.plugins ?? []), userFiles(options)],
    });
  } catch (cause) {
    const [first] = (cause as Partial<Esbuild.BuildFailure>).errors ?? [];
    if (first === undefined) throw cause;
    if (first.detail instanceof UsageError) throw first.detail;
    throw new UsageError(describe(first), { cause });
  }
}
