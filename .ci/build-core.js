// Builds the core, the one script that src/load-core.ts runs, and points the rest of the package at it.
import { build } from 'esbuild';
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { posix, relative, resolve } from 'node:path';

const PACKAGE = 'src/index.ts';
const ROOTS = [PACKAGE, 'src/transport/tcp/tcp-transport.ts'];
const LOADER = 'load-core';

const sourceOf = (file) => readFileSync(file, 'utf8');
const quoted = JSON.stringify;

/** The source file that a relative import names. */
function importedFile(importer, path) {
  const from = relative('.', importer).replaceAll('\\', '/');
  return posix.join(posix.dirname(from), path).replace(/\.js$/, '.ts');
}

/** Each file that the roots load at once, with the names that it exports. */
async function findCore(options) {
  const survey = async (more) =>
    (await build({ ...options, format: 'esm', write: false, metafile: true, ...more })).metafile;
  const { inputs } = await survey({ entryPoints: ROOTS });
  const files = new Set(ROOTS);
  for (const file of files) {
    for (const { path, kind, external } of inputs[file].imports) {
      if (kind === 'import-statement' && !external) files.add(path);
    }
  }
  // An index only passes names on, so both sides can have a copy.
  const entryPoints = [...files].filter((file) => !/^export \*/m.test(sourceOf(file)));
  const { outputs } = await survey({ entryPoints, bundle: false });
  return new Map(Object.values(outputs).map(({ entryPoint, exports }) => [entryPoint, exports]));
}

/** A script has no `import()`. What it imports so is either at hand, or noted in `onDemand`. */
function withoutDynamicImports(core, onDemand) {
  const rewrite = (importer) => {
    const hoisted = [];
    const text = sourceOf(importer).replace(/\bimport\('(.+?)'\)/g, (_, path) => {
      if (path.startsWith('node:')) return `importFile(${quoted(path)})`;
      const file = importedFile(importer, path);
      if (core.has(file)) {
        const name = `imported${hoisted.length}`;
        hoisted.push(`import * as ${name} from ${quoted(path)};`);
        return `Promise.resolve(${name})`;
      }
      const entry = file.slice('src/'.length, -'.ts'.length).replaceAll('/', '-');
      onDemand[entry] = file;
      return `importFile(${quoted(`./${entry}.js`)})`;
    });
    return { contents: text + hoisted.join('\n'), loader: 'ts' };
  };
  return {
    name: 'no-dynamic-imports',
    setup: ({ onLoad }) => onLoad({ filter: /\.ts$/ }, ({ path }) => rewrite(path)),
  };
}

async function bundleCore(core, onDemand, options) {
  const imports = [...core.keys()].map((file, n) => `import * as m${n} from './${file}';`);
  const values = [...core.values()].flatMap((names, n) => names.map((name) => `m${n}.${name}`));
  const { outputFiles } = await build({
    ...options,
    stdin: { contents: `${imports.join('\n')}\nall = [${values}];`, resolveDir: '.' },
    format: 'cjs',
    // Every page that a rank reads counts. The names stay, for stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 100,
    write: false,
    define: { 'import.meta.url': 'loaderUrl' },
    banner: { js: `(function (require, importFile, loaderUrl) {\n'use strict';\nlet all;` },
    footer: { js: 'return all;\n})' },
    plugins: [withoutDynamicImports(core, onDemand)],
  });
  // ASCII is read several times faster.
  const escape = (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return outputFiles[0].text.replace(/[\u0080-\uffff]/g, escape);
}

/** Each importer gets a stand-in of its own, since a shared one would become one more file to load. */
function standIns(core, loader) {
  const places = [...core].flatMap(([file, names]) => names.map((name) => `${file} ${name}`));
  const valueOf = (file, name) => `/* @__PURE__ */ fromCore(${places.indexOf(`${file} ${name}`)})`;
  const standIn = (file) => [
    `import { fromCore } from '${LOADER}';`,
    ...core.get(file).map((name) => `export const ${name} = ${valueOf(file, name)};`),
  ];
  return {
    name: 'stand-ins',
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^load-core$/ }, () => loader);
      onResolve({ filter: /^\..*\.js$/ }, ({ path, importer }) => {
        const file = importedFile(importer, path);
        if (!core.has(file)) return undefined;
        return { path: file, namespace: 'core', suffix: `?${relative('.', importer)}` };
      });
      onLoad({ filter: /./, namespace: 'core' }, ({ path }) => ({
        contents: standIn(path).join('\n'),
      }));
    },
  };
}

/**
 * Writes the core, its loader and the package's main entry. Gives the entry points that the core
 * imports on demand, and the plugin for building all else.
 */
export async function buildCore(options) {
  const core = await findCore(options);
  const onDemand = {};
  const script = await bundleCore(core, onDemand, options);
  const name = `core-${createHash('sha256').update(script).digest('hex').slice(0, 12)}.cjs`;
  await build({
    ...options,
    entryPoints: [PACKAGE, `src/${LOADER}.ts`],
    format: 'esm',
    define: { CORE_FILE: quoted(name) },
    plugins: [standIns(core, { path: resolve(`src/${LOADER}.ts`) })],
  });
  writeFileSync(`${options.outdir}/${name}`, script);
  return { onDemand, plugin: standIns(core, { path: `./${LOADER}.js`, external: true }) };
}
