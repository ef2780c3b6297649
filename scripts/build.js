// Bundles src/ into dist/, with source maps that lead back to src/.
import { build } from 'esbuild';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';

const entryPoints = {
  index: 'src/index.ts',
  testing: 'src/testing/index.ts',
  lab: 'src/lab/index.ts',
  ucp: 'src/ucp/index.ts',
  ucx: 'src/ucx/index.ts',
  ucg: 'src/cli/main.ts',
  'sweep-worker': 'src/lab/sweep/worker-main.ts',
  'bench-rank': 'src/lab/bench/rank-main.ts',
  'verify-worker': 'src/cli/verify/worker.ts',
  'course-grader': 'src/course/grader-main.ts',
};

for (const name of existsSync('dist') ? readdirSync('dist') : []) {
  if (name !== 'types') rmSync(`dist/${name}`, { recursive: true });
}

const options = {
  entryPoints,
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  sourcemap: true,
  // The package holds src/ itself.
  sourcesContent: false,
  logLevel: 'warning',
};

/**
 * esbuild makes a chunk for each set of entries that share code. That would cut the library into 40
 * files, and every rank pays for each. So all entries, lazy ones too, import the whole of it.
 */
async function libraryInOneChunk() {
  const { metafile } = await build({ ...options, metafile: true, write: false, sourcemap: false });
  const outputs = Object.values(metafile.outputs);
  const entries = new Set(outputs.map(({ entryPoint }) => entryPoint && resolve(entryPoint)));
  const library = resolve(entryPoints.index);
  const addImport = ({ path }) => {
    if (path === library || !entries.has(path)) return undefined;
    const contents = `${readFileSync(path, 'utf8')}\nimport ${JSON.stringify(library)};`;
    return { contents, loader: 'ts' };
  };
  return { name: 'one-chunk', setup: ({ onLoad }) => onLoad({ filter: /\.ts$/ }, addImport) };
}

await build({ ...options, plugins: [await libraryInOneChunk()] });

chmodSync('dist/ucg.js', 0o755);

await import('./build-pages.js');
