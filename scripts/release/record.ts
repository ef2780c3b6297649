// Records a release, so that the tests hold every later build to it.
// Usage: npx tsx scripts/release/record.ts FOLDER, where FOLDER is its clone after npm ci.
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { flagsOf, settingsOf, typesOf } from './surface.js';

const root = resolve(process.argv[2] ?? '.');
for (const [name, list] of Object.entries({
  flags: flagsOf,
  settings: settingsOf,
  types: typesOf,
})) {
  const file = new URL(`../../test/fixtures/released-${name}.txt`, import.meta.url);
  writeFileSync(file, `${list(root).sort().join('\n')}\n`);
}
