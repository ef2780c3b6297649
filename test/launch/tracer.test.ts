import { appendFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { TraceFile } from '../../src/trace/trace-file.js';
import { Tracer } from '../../src/launch/tracer.js';
import { readTrace } from '../../src/trace/read-trace.js';
import { folderWith } from '../support/ucg.js';

const wait = (start, end, lane = 0) => ({ kind: 'wait', name: 'é', rank: 0, lane, start, end });
const lines = (...spans) => spans.map((span) => `\n${JSON.stringify(span)}\n`).join('');

function collect(spool, maxSpans, status = 1) {
  const updates = [];
  const tracer = new Tracer((update) => updates.push(update), maxSpans);
  appendFileSync(tracer.env.UCG_TRACE_SPOOL, spool);
  tracer.afterEnd({ status });
  tracer.close();
  expect(existsSync(tracer.env.UCG_TRACE_SPOOL)).toBe(false);
  return { ...updates.at(-1), ended: updates.flatMap(({ ended }) => ended) };
}

test('a span is open until its end comes, and a half-written line is passed over', () => {
  const spool = `${lines(wait(1), wait(2, undefined, 1))}{"kind":"wa${lines(wait(1, 5))}`;
  expect(collect(spool)).toMatchObject({
    ended: [{ start: 1, end: 5 }],
    open: [{ start: 2 }],
    outcome: { status: 1, truncated: false },
  });
});

test('at its limit, recording stops and says so, and nothing passes for a call that hung', () => {
  const spool = lines(wait(0, undefined, 1), wait(1, 2), wait(3, 4), wait(5, 6));
  expect(collect(spool, 4).outcome.truncated).toBe(false);
  expect(collect(spool, 3)).toMatchObject({
    ended: [{ start: 1 }, { start: 3 }],
    open: [],
    outcome: { status: 1, truncated: true },
  });
});

test('spans that a successful job left open mean that a rank could not write', () => {
  expect(collect(lines(wait(1)), 9, 0)).toMatchObject({ open: [], outcome: { truncated: true } });
});

test('the file is whole after every update, as its ending grows and shrinks', () => {
  const path = join(folderWith({ 'trace.json': 'older '.repeat(1000) }), 'trace.json');
  const file = new TraceFile(path, { command: 'ü', hosts: ['n0'], socketOf: [null] });
  const many = Array.from({ length: 20 }, (_, lane) => wait(10, undefined, lane));
  const steps = [
    [[], [], 0],
    [[wait(1, 2)], many, 21],
    [[wait(3, 4)], [], 2],
  ];
  for (const [ended, open, spans] of steps) {
    file.update({ ended, open, outcome: { time: 50 } });
    expect(readTrace(path).spans).toHaveLength(spans);
  }
  file.close();
});
