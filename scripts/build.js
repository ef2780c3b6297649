// Bundles src/ into dist/, with source maps that lead back to src/.
import { build } from 'esbuild';
import { chmodSync, existsSync, readdirSync, rmSync } from 'node:fs';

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

chmodSync('dist/ucg.js', 0o755);

await import('./build-pages.js');
