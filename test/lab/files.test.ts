import { toJsonSchema } from '@valibot/to-json-schema';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { defaultPolicy, explain, formatPolicy, loadPlatform, loadPolicy } from 'ucg-emu/lab';
import { describe, expect, test } from 'vitest';
import { platformSchema } from '../../src/sim/platform-file.js';
import { writeTextFile } from '../../src/files/write-text.js';
import { policySchema } from '../../src/ucg/selection/policy-schema.js';
import { folderWith, ROOT } from '../support/ucg.js';

const POLICY = join(ROOT, 'test/fixtures/policy-v1.json');
const fileWith = (content) => join(folderWith({ 'a.json': content }), 'a.json');
const fail = (warning) => expect.unreachable(warning);

describe('files of version 1 still load', () => {
  test('a policy', async () => {
    const policy = await loadPolicy(POLICY, { warn: fail });
    const call = { collective: 'allreduce', nodes: 8, ppn: 4, policy };
    expect(explain({ ...call, bytes: 4092 })).toMatchObject({
      algorithm: 5,
      degrees: { allreduceFanInIntra: 8, allreduceFanOutIntra: 2 },
    });
    expect(explain({ ...call, bytes: 4096 }).name).toBe('ring');
  });

  test('a platform', async () => {
    expect(await loadPlatform(join(ROOT, 'test/fixtures/platform-v1.json'))).toMatchObject({
      name: 'small cluster',
      levels: { network: { latencyUs: 20, overheadUs: 3, gapUs: 1, bandwidthGBps: 1.25 } },
      rendezvousBytes: 65536,
      sharedCard: true,
    });
  });
});

const text = readFileSync(POLICY, 'utf8');

test.each([
  ['a byte-order mark and CRLF', `\uFEFF${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['a comment and a trailing comma', `// ours\n${text.replace(/\s*}\s*$/, ',}')}`],
])('a policy with %s reads like a clean one', async (_, content) => {
  expect(await loadPolicy(fileWith(content))).toEqual(JSON.parse(text));
});

test.each([
  [
    '{\n  "version": 1,\n  "rules": [\n    { "collective": "bcast", "algoritm": 1 }\n]}',
    'a.json:4:30 (rule 1, algoritm)',
  ],
  [
    '{ "version": 1, "rules": [\n{ "collective": "bcast" }] }',
    'a.json:2:1 (rule 1, algorithm): "algorithm" is missing',
  ],
  ['{\n  "version": 1\n  "rules": []\n}', 'a.json:3:3: not valid JSON: comma expected'],
  ['{ "version": 1, "rules": [], "rules": [] }', 'a.json:1:30: "rules" is given twice'],
  ['\n', 'is empty'],
  ['['.repeat(100_000), 'nested too deeply'],
  [
    `{ "version": 1, "rules": ${'['.repeat(3000)}${']'.repeat(3000)} }`,
    'a.json:1:89: nested too deeply',
  ],
])('a faulty file is refused with its place (%#)', async (content, message) => {
  await expect(loadPolicy(fileWith(content))).rejects.toThrow(message);
});

test('the default policy, written out and read back, chooses as the built-in one does', async () => {
  const policy = await loadPolicy(fileWith(formatPolicy(defaultPolicy())), { warn: fail });
  for (const collective of ['allreduce', 'bcast', 'allgatherv']) {
    for (const [nodes, ppn, bytes] of [
      [3, 1, 8],
      [6, 8, 4100],
      [17, 3, 2 ** 20],
      [9, 64, 512],
    ]) {
      const call = { collective, nodes, ppn, bytes };
      const { algorithm, rules } = explain({ ...call, policy });
      expect(algorithm).toBe(explain(call).algorithm);
      expect(rules.find(({ outcome }) => outcome === 'chosen').origin).toMatch(
        'copy of the default',
      );
    }
  }
});

test.each([
  ['policy', policySchema],
  ['platform', platformSchema],
])('the published %s schema is the one in use (vitest -u updates it)', async (name, schema) => {
  const path = join(ROOT, `docs/${name}.schema.json`);
  const json = JSON.stringify({ title: `ucg-emu ${name}, version 2`, ...toJsonSchema(schema) });
  const formatted = await format(json, { ...(await resolveConfig(path)), filepath: path });
  await expect(formatted).toMatchFileSnapshot(path);
});

test('a file is replaced whole, through a link, and a failed write leaves the old one', () => {
  const folder = folderWith({ 'old.json': 'old' });
  const [file, link] = [join(folder, 'old.json'), join(folder, 'link.json')];
  symlinkSync(file, link);
  expect(() => writeTextFile(link, 'policy', undefined)).toThrow('cannot be written');
  expect(readFileSync(file, 'utf8')).toBe('old');
  writeTextFile(link, 'policy', 'new');
  expect(readFileSync(file, 'utf8')).toBe('new');
  expect(readdirSync(folder)).toEqual(['link.json', 'old.json']);
});
