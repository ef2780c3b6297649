// Whatever a release has offered stays. scripts/release/record.ts made the lists from its build.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { flagsOf, settingsOf, typesOf } from '../scripts/release/surface.js';
import { folderWith, ROOT } from './support/ucg.js';

const released = (name) =>
  readFileSync(join(ROOT, `test/fixtures/released-${name}.txt`), 'utf8')
    .trimEnd()
    .split('\n');

function goneFrom(name, present) {
  const kept = new Set(present);
  return released(name).filter((line) => !kept.has(line));
}

test('every released flag is still there', () => {
  expect(goneFrom('flags', flagsOf(ROOT))).toEqual([]);
});

test('every released setting has its default, and every algorithm its id', () => {
  expect(goneFrom('settings', settingsOf(ROOT))).toEqual([]);
});

test('every released name is exported, with all that its type had', () => {
  const types = folderWith();
  const tsc = [join(ROOT, 'node_modules/typescript/bin/tsc'), '--emitDeclarationOnly', '--noCheck'];
  execFileSync(process.execPath, [...tsc, '--outDir', types], { cwd: ROOT, stdio: 'inherit' });
  const names = new Set(released('types'));
  expect(
    goneFrom(
      'types',
      typesOf(ROOT, types, (name) => names.has(name)),
    ),
  ).toEqual([]);
});
