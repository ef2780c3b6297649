// Builds all that runs in a browser: UCP for a user's page, and the package's own pages.
import { build } from 'esbuild';
import { appendFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { buildCourse } from './build-course.js';

/** The modules that need Node, each with the one that takes its place. */
const STAND_INS = {
  'open-transport': 'src/transport/page-transport.ts',
  surroundings: 'src/testing/page-surroundings.ts',
  'load-policy': 'src/viewer/worker/no-files.ts',
  'config-file': 'src/ucx/page-config-file.ts',
};

const withoutNode = {
  name: 'without-node',
  setup({ onResolve }) {
    for (const [name, path] of Object.entries(STAND_INS)) {
      onResolve({ filter: new RegExp(`/${name}\\.js$`) }, () => ({ path: resolve(path) }));
    }
  },
};

// The same UCP for a page, with the transports that a page can have.
await build({
  entryPoints: { ucp: 'src/ucp/index.ts', ucx: 'src/ucx/index.ts' },
  outdir: 'dist/browser',
  bundle: true,
  splitting: true,
  format: 'esm',
  target: 'es2022',
  logLevel: 'warning',
  plugins: [withoutNode],
});

// A page is a folder of src/viewer/page. `pageHtml` puts its script and its styles in one file.
const pages = readdirSync('src/viewer/page').filter((name) => !name.includes('.'));
const { metafile } = await build({
  entryPoints: [
    ...pages.flatMap((name) =>
      ['main.ts', 'style.css'].map((file) => ({
        in: `src/viewer/page/${name}/${file}`,
        out: name,
      })),
    ),
    { in: 'src/viewer/worker/main.ts', out: 'worker' },
  ],
  outdir: 'dist/pages',
  bundle: true,
  minify: true,
  // The diagnoses recognise their own functions in a stack by name.
  keepNames: true,
  target: 'es2022',
  logLevel: 'warning',
  metafile: true,
  plugins: [withoutNode],
});

// A page gets handed out, so it carries the licence of each library in it.
for (const [output, { inputs }] of Object.entries(metafile.outputs)) {
  const folders = Object.keys(inputs).map(
    (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0],
  );
  const licences = [...new Set(folders)].filter(Boolean).flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /^licen[cs]e/i.test(name))
      .map((name) => readFileSync(`${folder}/${name}`, 'utf8').replaceAll('*/', '* /')),
  );
  if (licences.length > 0) appendFileSync(output, `/*\n${[...new Set(licences)].join('\n')}*/\n`);
}
writeFileSync('dist/pages/course.json', JSON.stringify(buildCourse()));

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
