import { readdirSync, readFileSync } from 'node:fs';
import * as ucx from 'ucg-emu/ucx';
import { expect, test } from 'vitest';

const read = (folder, pattern) =>
  readdirSync(folder)
    .filter((name) => pattern.test(name))
    .map((name) => readFileSync(`${folder}/${name}`, 'utf8'))
    .join('\n');
const all = (text, pattern) => [...new Set(text.match(pattern))];

const spec = read('../shared/spec', /^(ucp|callbackq)-/);
const recording = read('../shared/reference', /^ucp-behaviour/);
const row = (id) => new RegExp(`^\\| ${id} \\|.*\\| (.*) \\|$`, 'm').exec(recording)[1];

test('every function and constant in the documents is exported', () => {
  const types = all(spec, /(?<=(?:struct|enum|using bits from|flags from|defined by) )\w+/g);
  const prose = ['ucp_def', 'ucp_request', 'ucp_atomic_fetch', 'UCP_INPROGRESS'];
  const names = all(spec, /\b(UC[PS]_[A-Z0-9_]+|uc[ps]_[a-z0-9_]+)\b/g).filter(
    (name) => !/_[th]$/.test(name) && !types.includes(name) && !prose.includes(name),
  );
  expect(names.length).toBeGreaterThan(140);
  expect(names.filter((name) => !(name in ucx))).toEqual([]);
});

test('the statuses have the recorded numbers and texts', () => {
  const statuses = [...recording.matchAll(/([A-Z_]+) (-?\d+) "([^"]+)"/g)];
  expect(statuses).toHaveLength(28);
  for (const [, name, number, text] of statuses) {
    const status = ucx[`UCS_${name}`] ?? ucx[`UCS_ERR_${name}`];
    expect([name, status, ucx.ucs_status_string(status)]).toEqual([name, Number(number), text]);
  }
});

test.each(['C6', 'C7', 'C8', 'C9', 'C10', 'C11', 'C12', 'C13', 'C14', 'C15', 'C16', 'C17', 'C18'])(
  'each constant of row %s has an export of that name and value',
  (id) => {
    const pairs = [
      ...row(id)
        .replace(/[`*]/g, '')
        .matchAll(/\b([A-Z][A-Z_0-9]+) (-?(?:0x)?\d+)\b/g),
    ];
    expect(pairs.length).toBeGreaterThan(3);
    const isExported = ([, ending, value]) =>
      Object.entries(ucx).some(([name, ours]) => name.endsWith(ending) && ours === Number(value));
    expect(pairs.filter((pair) => !isExported(pair)).map(([pair]) => pair)).toEqual([]);
  },
);

test('each row that a test says we differ from is in the docs', () => {
  const titles = all(read('test/ucx', /\.test\.ts$/), /([TSAREQ]\d+ )+\(differ/g);
  const listed = all(read('docs/reference', /^ucp\.md$/), /\b[TSAREQ]\d+\b/g);
  const lastRows = titles.map((title) => title.split(' ').at(-2));
  expect(lastRows.length).toBeGreaterThan(20);
  expect(lastRows.filter((id) => !listed.includes(id))).toEqual([]);
});

test('every behaviour row of the recording has a test', () => {
  const tests = read('test/ucx', /\.test\.ts$/);
  const rows = all(recording, /(?<=^\| )[TSAREQ]\d+/gm);
  expect(rows).toHaveLength(131);
  expect(rows.filter((id) => !new RegExp(`['" ]${id} `).test(tests))).toEqual([]);
});
