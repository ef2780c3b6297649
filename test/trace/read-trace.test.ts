import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { UsageError } from '../../src/ucs/errors.js';
import { packSpans, unpackSpans } from '../../src/trace/packed.js';
import { readTrace, readTraceAs } from '../../src/trace/read-trace.js';
import { parseInBatches, parseJson } from '../../src/trace/trace-json.js';
import { STORED_TRACE } from '../support/traces.js';
import { folderWith, ucg } from '../support/ucg.js';

const text = readFileSync(STORED_TRACE, 'utf8');

const saved = (contents) => join(folderWith({ 'trace.json': contents }), 'trace.json');

test('the stored version 1 trace opens whole', () => {
  const { header, spans, outcome } = readTrace(STORED_TRACE);
  expect(header).toEqual({
    command: 'sample.js',
    hosts: ['n0', 'n0', 'n0', 'n1'],
    socketOf: [0, 1, 0, 0],
  });
  expect(outcome).toMatchObject({ status: 1, failure: 'rank 3 on n1 threw Error: no data' });
  expect(spans).toHaveLength(text.match(/"ph":"X"/g).length);
  const count = (wanted) => spans.filter(({ kind }) => kind === wanted).length;
  expect(['collective', 'phase', 'send', 'receive'].map(count)).toEqual([4, 4, 9, 10]);
  expect(spans.find(({ tag }) => tag === 9)).toMatchObject({ bytes: 12 });
  expect(spans.find(({ tag }) => tag === 5)).toMatchObject({ rank: 2, peer: 3, end: undefined });
});

test('spans reach the page as they were', () => {
  const spans = readTrace(STORED_TRACE).spans.map((span) => ({ ...span, algorithm: undefined }));
  spans[0].error = 'cut off';
  expect(unpackSpans(JSON.parse(JSON.stringify(packSpans(spans))))).toEqual(spans);
});

test('a trace reads the same after an editor has reformatted it and saved it as UTF-16', () => {
  const edited = `\uFEFF${JSON.stringify(JSON.parse(text), null, 2).replaceAll('\n', '\r\n')}`;
  expect(readTrace(saved(Buffer.from(edited, 'utf16le')))).toEqual(readTrace(STORED_TRACE));
});

test('a long trace, which is read and packed in batches, loses nothing', () => {
  const waits = Array.from({ length: 2500 }, (_, ts) => {
    return `{"ph":"X","cat":"wait","name":"w,\\n${ts}","pid":1,"tid":9,"ts":${ts},"dur":0.5},\n`;
  });
  const long = text.replace('{"ph":"M"', `${waits.join('')}$&`);
  const path = saved(long);
  const file = openSync(path, 'r');
  onTestFinished(() => closeSync(file));
  expect([...parseInBatches(file).events]).toEqual(JSON.parse(long).traceEvents);
  expect(() => readTrace(saved(long.trim().slice(0, -1)))).toThrow('is cut short');

  const { spans } = readTraceAs(path, packSpans);
  const added = unpackSpans(spans).filter(({ name }) => name.startsWith('w,'));
  expect(added.map(({ name, start, end }) => [name, start, end])).toEqual(
    waits.map((_, ts) => [`w,\n${ts}`, 1000 * ts, 1000 * ts + 500]),
  );
});

test('a file that is cut anywhere is said to be cut', () => {
  const { length } = text.trim();
  for (let end = 1; end < length; end += end < 400 || end > length - 400 ? 1 : 37) {
    expect(() => parseJson(text.slice(0, end), 'trace')).toThrow('trace is cut short');
  }
});

test.each([
  [' \n', 'is empty'],
  ['rank,time\n0,1', 'is not JSON'],
  ['<!doctype html>', 'is a page'],
  ['null', 'is JSON, but not a trace'],
  ['{"version":1,"rules":[]}', 'is JSON, but not a trace'],
  ['{"traceEvents":[]}', "another program's Chrome trace"],
  ['[{"ph":"B","ts":1}]', "another program's Chrome trace"],
  [text.replace('"version":1', '"version":2'), 'version 2, and this release reads 1; upgrade'],
  [text.replace('"version":1', '"version":"one"'), 'no valid version'],
  [text.replace('"n1"]', '"n1","n2"]'), 'does not describe a job'],
  [text.replace('"traceEvents"', '"events"'), 'no list of traceEvents'],
  [text.replace('},\n{"ph":"M"', '}\n{"ph":"M"'), 'not valid JSON at line 4'],
  [text.replace('"peer":1', '"peer":4'), /event \d+ has no valid peer/],
  [text.replace(/"dur":/, '"dur":-'), /event \d+ has no valid dur/],
  [text.replace('"name":"send","pid":1', '"name":"send","pid":9'), /event \d+ has no valid pid/],
  [text.replace('"cat":"job"', '"cat":"other"'), 'outcome, is missing'],
])('refusal %# names its cause', (contents, cause) => {
  const path = saved(contents);
  expect(() => readTrace(path)).toThrow(UsageError);
  expect(() => readTrace(path)).toThrow(cause);
});

test('ucg view writes a page, but never over the trace', async () => {
  const cwd = folderWith({ 'trace.json': text });
  expect(await ucg('view trace.json --out page.html', { cwd })).toMatchObject({ status: 0 });
  expect(readFileSync(join(cwd, 'page.html'), 'utf8')).toContain('Trace of sample.js');
  const { stderr } = await ucg('view trace.json --out ./trace.json', { cwd });
  expect(stderr).toContain('would replace the trace');
  expect(readFileSync(join(cwd, 'trace.json'), 'utf8')).toBe(text);
});
