import { build, type Loader } from 'esbuild';
import { realpathSync } from 'node:fs';
import { dirname, extname, relative } from 'node:path';
import { PACKAGE_NAME } from '../files/find-package.js';
import { readTextFile } from '../files/read-text.js';
import { messageOf, UsageError } from '../ucs/errors.js';
import { MODULE_LIST, type SourceFile } from './page/playground/page-data.js';

const MOST_BYTES = 2 ** 24;

export interface BundledModule {
  /** Adds the module to the page's list, where the page runs it with its own engine. */
  readonly script: string;
  /** The user's own files, the module itself first. Their paths start from its folder. */
  readonly sources: readonly SourceFile[];
}

/** Makes a user's module, with all that it imports, ready for a browser. */
export async function bundleModule(path: string): Promise<BundledModule> {
  const sources: SourceFile[] = [];
  try {
    const entry = realpathSync(path);
    const load = (file: string): { contents: string; loader: Loader } => {
      const contents = readTextFile(file, 'module', MOST_BYTES);
      const own = file === entry || !/[\\/]node_modules[\\/]/.test(file);
      if (own) sources.push({ path: relative(dirname(entry), file), text: contents });
      return { contents, loader: /t/i.test(extname(file)) ? 'ts' : 'js' };
    };
    const { outputFiles } = await build({
      entryPoints: [entry],
      bundle: true,
      format: 'cjs',
      target: 'es2022',
      external: [PACKAGE_NAME],
      minifyWhitespace: true,
      write: false,
      logLevel: 'silent',
      plugins: [
        {
          name: 'user-files',
          setup: (own) => own.onLoad({ filter: /\.[cm]?[jt]s$/i }, (file) => load(file.path)),
        },
      ],
    });
    const module = `function (module, exports, require) {\n${outputFiles[0].text.replace(/^#!.*/, '')}}`;
    return { script: `(globalThis.${MODULE_LIST} ??= []).push(${module});`, sources };
  } catch (cause) {
    const problem = messageOf(cause)
      .replace(/^Build failed.*\n/, '')
      .split('\n')[0]
      .replace('ERROR: ', '');
    const remedy = "mend it, and use none of Node's own modules and no top-level await";
    throw new UsageError(`${path} cannot run in a browser: ${problem}; ${remedy}`, { cause });
  }
}
