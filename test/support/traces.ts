import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { folderWith, ROOT, startUcg } from './ucg.js';

/**
 * Four ranks, three on n0 and one on n1, after an allreduce of 8 bytes. Rank 0 sent rank 1 12 bytes
 * with tag 9, and rank 2 waited for tag 5 from rank 3, which threw.
 */
export const STORED_TRACE = join(ROOT, 'test/fixtures/trace-v1.json');

export function programOf(body) {
  return `import { init } from 'ucg-emu';
const world = await init();
const { rank, size } = world;
${body}
await world.finalize();`;
}

/** Starts a traced job, whose program has `body` between its `init` and its `finalize`. */
export function startTraced(flags, body) {
  const cwd = folderWith({ 'job.mjs': programOf(body) });
  const job = startUcg(`run ${flags} --trace trace.json job.mjs`, { cwd });
  return { ...job, cwd, path: join(cwd, 'trace.json') };
}

/** The file's slices, once it has passed the rules of the Chrome trace-event format. */
export function checkedSlices(path) {
  const { traceEvents } = JSON.parse(readFileSync(path, 'utf8'));
  const ofPhase = (phase) => traceEvents.filter(({ ph }) => ph === phase);
  const slices = ofPhase('X').sort((a, b) => a.ts - b.ts);
  const named = new Map(
    ofPhase('M')
      .filter(isThreadName)
      .map(({ tid, pid }) => [tid, pid]),
  );
  const stacks = new Map();
  for (const { pid, tid, ts, dur } of slices) {
    expect(named.get(tid)).toBe(pid);
    const around = (stacks.get(tid) ?? []).filter((end) => end > ts);
    expect(ts + dur, 'the slices of a thread nest').toBeLessThan(around.at(-1) ?? Infinity);
    stacks.set(tid, [...around, ts + dur]);
  }

  const sliceAt = (at) =>
    slices.find(({ tid, ts, dur }) => tid === at.tid && ts <= at.ts && at.ts < ts + dur);
  const starts = new Map(ofPhase('s').map((flow) => [flow.id, flow]));
  expect(starts.size).toBe(slices.filter(({ cat }) => cat === 'send').length);
  for (const end of ofPhase('f')) {
    const start = starts.get(end.id);
    expect(start.ts, 'a message arrives after it left').toBeLessThan(end.ts);
    const [send, receive] = [sliceAt(start), sliceAt(end)];
    expect(send).toMatchObject({ cat: 'send', args: { peer: receive.pid - 1 } });
    expect(receive).toMatchObject({ cat: 'receive', args: { peer: send.pid - 1 } });
    expect([receive.args.bytes, receive.args.tag]).toEqual([send.args.bytes, send.args.tag]);
  }
  return slices.map(({ cat, name, pid, args }) => ({ kind: cat, name, rank: pid - 1, ...args }));
}

function isThreadName({ name }) {
  return name === 'thread_name';
}
