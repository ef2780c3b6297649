// Bundles src/ into dist/, with source maps that lead back to src/.
import { build } from 'esbuild';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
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

await build({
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
});

// The same UCP for a page, with the transports that a page can have.
await build({
  entryPoints: { ucp: 'src/ucp/index.ts', ucx: 'src/ucx/index.ts' },
  outdir: 'dist/browser',
  bundle: true,
  splitting: true,
  format: 'esm',
  target: 'es2022',
  logLevel: 'warning',
  plugins: [
    {
      name: 'page-transports',
      setup: ({ onResolve }) =>
        onResolve({ filter: /\/open-transport\.js$/ }, () => ({
          path: resolve('src/transport/page-transport.ts'),
        })),
    },
  ],
});
chmodSync('dist/ucg.js', 0o755);

// A page is a folder of src/viewer/page. `pageHtml` puts its script and its styles in one file.
const pages = readdirSync('src/viewer/page').filter((name) => !name.includes('.'));
await build({
  entryPoints: pages.flatMap((name) =>
    ['main.ts', 'style.css'].map((file) => ({ in: `src/viewer/page/${name}/${file}`, out: name })),
  ),
  outdir: 'dist/pages',
  bundle: true,
  minify: true,
  target: 'es2022',
  logLevel: 'warning',
});

// The playground shows the source of what it runs.
const sources = ['algorithms', 'phases', 'patterns']
  .flatMap((folder) =>
    readdirSync(`src/ucg/${folder}`, { recursive: true }).map(
      (name) => `src/ucg/${folder}/${name}`,
    ),
  )
  .filter((path) => path.endsWith('.ts'))
  .sort()
  .map((path) => ({ path: path.replaceAll('\\', '/'), text: readFileSync(path, 'utf8') }));
writeFileSync('dist/pages/sources.json', JSON.stringify(sources));
