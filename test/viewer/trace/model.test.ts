import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TraceModel, Track } from '../../../src/viewer/page/trace/model.js';
import { Navigator } from '../../../src/viewer/page/trace/navigator.js';
import { trafficUntil } from '../../../src/viewer/page/trace/traffic.js';
import { preciseTime } from '../../../src/viewer/page/trace/words.js';
import { readTrace } from '../../../src/trace/read-trace.js';
import { STORED_TRACE } from '../../support/traces.js';

const model = new TraceModel(readTrace(STORED_TRACE));

test('a track finds what a search of every interval finds', () => {
  const interval = fc
    .tuple(fc.nat(50), fc.option(fc.nat(20)))
    .map(([start, length]) => ({ start, end: length === null ? undefined : start + length }));
  const property = fc.property(fc.array(interval), fc.nat(70), fc.nat(9), (items, from, length) => {
    const overlapping = items.filter(
      ({ start, end = 999 }) => start <= from + length && end > from,
    );
    expect(new Set(new Track(items).during(from, from + length))).toEqual(new Set(overlapping));
  });
  fc.assert(property, { seed: 1 });
});

test('traffic is counted by pair and by level, up to the cursor', () => {
  const { pairs, levels } = trafficUntil(model, model.end);
  // prettier-ignore
  expect([...pairs.bytes]).toEqual([
    0, 20, 8, 0,
    8, 0, 0, 8,
    8, 0, 0, 8,
    0, 8, 8, 0,
  ]);
  expect(levels).toEqual({
    socket: { messages: 2, bytes: 16 },
    node: { messages: 3, bytes: 28 },
    network: { messages: 4, bytes: 32 },
  });
  expect(Math.max(...trafficUntil(model, model.start).pairs.messages)).toBe(0);
});

test('stepping visits every send and arrival once, in view, however far it is zoomed in', () => {
  const navigator = new Navigator(model);
  navigator.zoom(1e9);
  navigator.moveTo(-Infinity);
  const visited = [];
  for (navigator.step(1); navigator.cursor < model.end; navigator.step(1)) {
    const { cursor, shown } = navigator;
    expect([shown.from <= cursor, cursor <= shown.to]).toEqual([true, true]);
    visited.push(cursor);
  }
  expect(new Set(visited).size).toBe(2 * 9);
  navigator.step(-1);
  expect(navigator.cursor).toBe(visited.at(-1));
});

test.each([
  [1500, 500, '1.5 µs'],
  [2e6, 1e6, '2 ms'],
  [1_200_003_000, 1000, '1.200003 s'],
])('%d ns in steps of %d is %s', (time, step, text) => {
  expect(preciseTime(time, step)).toBe(text);
});
