import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { PACKAGE_NAME } from './find-package.js';

const FIRST_NODE_TO_DEPRECATE_REGISTER = 25;

function moduleUrl(source: string): string {
  return `data:text/javascript,${encodeURIComponent(source)}`;
}

/**
 * The slow but general way to load a user's code: the URL of a module that, once imported, lets
 * Node load TypeScript, and leads imports of the package to the installation at `packageRoot`.
 */
export function loaderUrl(packageRoot: string): string {
  const { resolve } = createRequire(import.meta.url);
  const urlText = (path: string): string => JSON.stringify(pathToFileURL(path).href);
  const hooks = moduleUrl(`
    import { readFileSync } from 'node:fs';
    import { createRequire } from 'node:module';
    import { fileURLToPath } from 'node:url';
    const anchor = ${urlText(join(packageRoot, 'package.json'))};
    // Outside a project of ES modules, tsx would take a .ts file for CommonJS.
    function asModule(found) {
      const url = found.url.replace(/(%3F|\\?)tsx-commonjs.*/, '');
      return /\\.tsx?$/.test(url) ? { ...found, url, format: 'module' } : found;
    }
    export function resolve(specifier, context, next) {
      if (![...context.conditions].includes('import')) return next(specifier, context);
      const ours = specifier.split('/')[0] === ${JSON.stringify(PACKAGE_NAME)};
      const found = next(specifier, ours ? { ...context, parentURL: anchor } : context);
      return found.then ? found.then(asModule) : asModule(found);
    }
    // tsx takes a question mark in a path for the start of a query, and misses the file's ending.
    export function load(url, context, next) {
      const loader = /%3F.*\\.m?(tsx?)$/i.exec(url)?.[1];
      if (!loader) return next(url, context);
      const esbuild = createRequire(anchor)(${JSON.stringify(resolve('esbuild'))});
      const options = { loader, sourcefile: url, sourcemap: 'inline', target: 'node' + process.versions.node };
      const source = esbuild.transformSync(readFileSync(fileURLToPath(url), 'utf8'), options).code;
      return { format: 'module', source, shortCircuit: true };
    }`);
  const install =
    Number.parseInt(process.versions.node) >= FIRST_NODE_TO_DEPRECATE_REGISTER
      ? `modules.registerHooks({ ...(await import(${JSON.stringify(hooks)})) });`
      : `modules.register(${JSON.stringify(hooks)});`;
  return moduleUrl(`
    import modules from 'node:module';
    import ${urlText(resolve('tsx'))};
    ${install}`);
}
