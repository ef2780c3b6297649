// `npm run docs`: writes every generated page and picture.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { GENERATED, generate } from './generated.js';

for (const path of Object.keys(GENERATED)) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, await generate(path));
}
