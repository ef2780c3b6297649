import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

// Tests named *.full.test.ts need Chromium, an MPI or ../shared, or are slow.
const full = 'test/**/*.full.test.ts';

export default defineConfig({
  resolve: {
    alias: [
      { find: /^ucg-emu$/, replacement: source('index.ts') },
      { find: /^ucg-emu\/(testing|lab|ucp|ucx)$/, replacement: source('$1/index.ts') },
    ],
  },
  test: {
    globalSetup: 'test/support/build.ts',
    maxWorkers: 2,
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts', 'examples/**/*.test.ts'],
          exclude: [full],
          isolate: false,
          testTimeout: 60_000,
        },
      },
      { extends: true, test: { name: 'full', include: [full], testTimeout: 300_000 } },
    ],
  },
});
