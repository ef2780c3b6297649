import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { PACKAGE_NAME } from './find-package.js';

function moduleUrl(source: string): string {
  return `data:text/javascript,${encodeURIComponent(source)}`;
}

/**
 * The slow but general way to load a user's code: the URL of a module that, once imported, lets
 * Node load TypeScript, and leads imports of the package to the installation at `packageRoot`.
 */
export function loaderUrl(packageRoot: string): string {
  const name = JSON.stringify(PACKAGE_NAME);
  const anchor = JSON.stringify(pathToFileURL(join(packageRoot, 'package.json')).href);
  const tsx = JSON.stringify(pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href);
  // Outside a project of ES modules, tsx would take a .ts file for CommonJS.
  const hooks = moduleUrl(`
    export async function resolve(specifier, context, next) {
      const ours = specifier.split('/')[0] === ${name};
      const found = await next(specifier, ours ? { ...context, parentURL: ${anchor} } : context);
      const url = found.url.replace(/(%3F|\\?)tsx-commonjs.*/, '');
      return /\\.tsx?$/.test(url) ? { ...found, url, format: 'module' } : found;
    }`);
  return moduleUrl(`
    import { register } from 'node:module';
    import ${tsx};
    register(${JSON.stringify(hooks)});`);
}
