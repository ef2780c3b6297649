// Makes a program into a function. Each call evaluates all the user's modules afresh.
import type * as Esbuild from 'esbuild';
import { realpathSync } from 'node:fs';
import * as modules from 'node:module';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, UsageError } from '../ucs/errors.js';
import { bundle } from './bundle.js';
import { PACKAGE_NAME, thisPackage, urlOfImport } from './find-package.js';

/** The name that the function's code has in stacks. */
const SCRIPT = 'ucg-program.js';
const PLACE_IN_SCRIPT = /ucg-program\.js(?:, <anonymous>)?:(\d+):(\d+)/g;
const MAIN_TEST = /\b(require\.main *[!=]==? *module|module *[!=]==? *require\.main)\b(?!\.)/g;
const OUTSIDE = 'outside';
const LOAD = '__ucgImport';

type Exports = Readonly<Record<string, unknown>>;

/** What one copy of the program has for itself. */
export interface Surroundings {
  readonly console: Console;
  readonly process: object;
  /** What it gets in place of some modules, by their names without `node:`. */
  readonly modules: Readonly<Record<string, Exports>>;
}

export interface CompiledProgram {
  readonly path: string;
  evaluate(surroundings: Surroundings): Promise<void>;
  /** Turns the places in a stack or a report into those of the user's files. */
  locate(text: string, style?: 'absolute'): string;
}

/** esbuild gives CommonJS files neither their own paths nor a `require.main`. */
function withCommonJsNames(source: string, path: string, isMain: boolean): string {
  const text = source.replace(MAIN_TEST, (test) =>
    `${isMain !== test.includes('!')}`.padEnd(test.length),
  );
  const values = Object.entries({ __filename: path, __dirname: dirname(path) })
    .filter(([name]) => text.includes(name) && !new RegExp(`${name}\\s*=[^=]`).test(text))
    .map(([name, value]) => `var ${name} = ${JSON.stringify(value)};`);
  return values.length > 0 ? values.join('') + text.replace(/^#!.*/, '') : text;
}

/** A function can import nothing, so each module from outside is loaded now and handed in. */
function outsideModules(loaded: Map<string, Exports>, own: Exports): Esbuild.Plugin {
  const load = async (name: string): Promise<Exports> => {
    if (name === PACKAGE_NAME) return own;
    if (modules.isBuiltin(name)) return import(name);
    return import(isAbsolute(name) ? pathToFileURL(name).href : urlOfImport(name, thisPackage()));
  };
  return {
    name: OUTSIDE,
    setup(build) {
      build.onResolve({ filter: /^[^./]/ }, ({ path, kind }) =>
        modules.isBuiltin(path) ? outside(path, kind) : undefined,
      );
      build.onLoad({ filter: /./, namespace: OUTSIDE }, async ({ path }) => {
        const exports = await load(path).catch((cause: unknown) => {
          throw new UsageError(`${path} failed to load: ${messageOf(cause)}`, { cause });
        });
        loaded.set(path, exports);
        const names = Object.keys(exports).map((name, index) => [
          JSON.stringify(name),
          `_${index}`,
        ]);
        const taken = names.map(([name, local]) => `${name}: ${local}`).join();
        const given = names.map(([name, local]) => `${local} as ${name}`).join();
        return {
          contents: `const {${taken}} = ${LOAD}(${JSON.stringify(path)}); export {${given}};`,
        };
      });
    },
  };
}

function outside(path: string, kind: Esbuild.ImportKind): Esbuild.OnResolveResult {
  return kind.startsWith('require') ? { path, external: true } : { path, namespace: OUTSIDE };
}

/** Gives `require`, which is also what an `import()` of a computed name comes to. */
function requireFor(entry: string | URL, own: Surroundings['modules']): (name: string) => unknown {
  const shared = modules.createRequire(entry);
  const require = (name: string): unknown => {
    const replaced = own[name.replace(/^node:/, '')];
    if (replaced) return replaced.default ?? replaced;
    if (!/^(\.|file:)/.test(name) && (!isAbsolute(name) || name.includes('node_modules'))) {
      return shared(name);
    }
    if (name.endsWith('.json')) return structuredClone(shared(name));
    throw new UsageError(
      `ranks in one process cannot each load ${name} by a computed name or createRequire; import it by a plain name`,
    );
  };
  return Object.assign(require, { resolve: shared.resolve });
}

/** Node's own `createRequire` would give all the copies one instance of a user's file. */
function withCreateRequire(own: Surroundings['modules']): Surroundings['modules'] {
  const createRequire = (from: string | URL): unknown => requireFor(from, all);
  const module = { createRequire, default: { ...modules, createRequire } };
  const all: Surroundings['modules'] = { ...own, module };
  return all;
}

function toFunction(code: string, path: string): (...given: unknown[]) => () => Promise<void> {
  const head = `(console, process, require, ${LOAD}) => async () => { 'use strict';`;
  try {
    return (0, eval)(`${head}\n${code}}\n//# sourceURL=${SCRIPT}`);
  } catch (cause) {
    const remedy = `give its source, or a bundle made with --external:${PACKAGE_NAME}`;
    const problem = `program ${path} cannot run in one process (${messageOf(cause)})`;
    throw new UsageError(`${problem}; if it is a bundle, ${remedy}`, { cause });
  }
}

function locator(sourceMap: string, folder: string): CompiledProgram['locate'] {
  let map: modules.SourceMap | undefined;
  return (text, style) =>
    text.replace(PLACE_IN_SCRIPT, (place, line: string, column: string) => {
      map ??= new modules.SourceMap(JSON.parse(sourceMap));
      // The function's head takes a line.
      const entry = map.findEntry(Number(line) - 2, Number(column) - 1);
      if (!('originalSource' in entry)) return place;
      const path = resolve(folder, decodeURIComponent(entry.originalSource));
      const fromHere = relative('.', path);
      const shown = style === 'absolute' || fromHere.startsWith('..') ? path : fromHere;
      return `${shown}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
    });
}

/** @param own what the package exports. Installed packages are loaded once, for all the copies. */
export async function compileProgram(path: string, own: Exports): Promise<CompiledProgram> {
  const entry = realpathSync(path);
  const folder = dirname(entry);
  const loaded = new Map<string, Exports>();
  const { outputFiles = [] } = await bundle({
    program: entry,
    build: {
      // With the program itself as the entry, its exports would stay in the code.
      stdin: {
        contents: `import ${JSON.stringify(`./${relative(folder, entry)}`)};`,
        resolveDir: folder,
      },
      outfile: join(folder, SCRIPT),
      write: false,
      sourcemap: 'external',
      sourcesContent: false,
      supported: { 'dynamic-import': false },
      plugins: [outsideModules(loaded, own)],
    },
    read: (source, file) => withCommonJsNames(source, file, file === entry),
    outside,
  });
  const [code, sourceMap] = ['.js', '.map'].map(
    (ending) => outputFiles.find((file) => file.path.endsWith(ending))?.text ?? '',
  );
  const create = toFunction(code, path);
  return {
    path: entry,
    locate: locator(sourceMap, folder),
    evaluate({ console, process, modules: given }) {
      const replaced = withCreateRequire(given);
      const load = (name: string): Exports => ({
        ...loaded.get(name),
        ...replaced[name.replace(/^node:/, '')],
      });
      return create(console, process, requireFor(entry, replaced), load)();
    },
  };
}
