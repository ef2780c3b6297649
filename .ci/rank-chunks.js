// Left alone, esbuild cuts what a rank loads into dozens of files, one for each set of entry points
// that share code, and Node spends over a millisecond on each. This plugin leaves two: the part
// that also runs in a browser, and the part that needs Node.
import { build } from 'esbuild';
import { readFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';

const PACKAGE = 'src/index.ts';
const TRANSPORT = 'src/transport/tcp/tcp-transport.ts';

/** An entry point that needs one module of a group is made to import them all. */
export async function rankChunks(options) {
  const { inputs, outputs } = (await build({ ...options, write: false, metafile: true })).metafile;
  const reachedFrom = (file, reached = new Set()) => {
    if (reached.has(file)) return reached;
    reached.add(file);
    for (const { path, kind } of inputs[file]?.imports ?? []) {
      if (kind === 'import-statement') reachedFrom(path, reached);
    }
    return reached;
  };
  const needsNode = (file) => [...reachedFrom(file)].some((path) => path.startsWith('node:'));
  const rankCode = [...reachedFrom(TRANSPORT, reachedFrom(PACKAGE))].filter(
    (file) => file in inputs && file !== PACKAGE,
  );
  const portable = rankCode.filter((file) => !needsNode(file));
  const entryPoints = new Set(Object.values(outputs).map(({ entryPoint }) => entryPoint));

  function extraImports(file) {
    const needed = rankCode.filter(Set.prototype.has, reachedFrom(file));
    if (needed.length === 0) return [];
    return needed.some(needsNode) ? rankCode : portable;
  }

  return {
    name: 'rank-chunks',
    setup({ onLoad }) {
      onLoad({ filter: /\.ts$/ }, ({ path }) => {
        const file = relative('.', path).replaceAll('\\', '/');
        if (!entryPoints.has(file)) return undefined;
        const imports = extraImports(file).map(
          (each) => `import ${JSON.stringify(resolve(each))};`,
        );
        return { contents: readFileSync(path, 'utf8') + imports.join('\n'), loader: 'ts' };
      });
    },
  };
}
