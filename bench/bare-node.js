// What Node itself costs: UCG's messages and additions for a call, replayed with no library.
// Usage: node bench/bare-node.js RANKS COLLECTIVE BYTES TIMED UNTIMED; prints µs a call.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { runRanks } from 'ucg-emu/testing';
import { callFor } from './calls.js';

const name = process.argv[3];
const [size, , bytes, timed, untimed] = process.argv.slice(2).map(Number);

/** A step as sends and receives, each `[peer, bytes]`, and a number of doubles to add. */
function plainStep(step, elementSize) {
  const parts = [step].flat();
  const unknown = parts.find(({ kind }) => !/^(send|recv|reduce|copy|phase)$/.test(kind));
  if (unknown) throw new Error(`a ${unknown.kind} step cannot be replayed`);
  // A byte stream has no empty message.
  const messages = (wanted) =>
    parts
      .filter(({ kind }) => kind === wanted)
      .map(({ peer, region }) => [peer, region.count * elementSize || 1]);
  const adds = step.kind === 'reduce' ? step.into.count : 0;
  return { sends: messages('send'), receives: messages('recv'), adds };
}

/** This rank's steps in each of the calls, until they repeat. */
async function recordCalls(world) {
  const calls = [];
  world.runtime.engine.observers.push({
    stepping: ({ plan }, step) => calls.at(-1).push(plainStep(step, plan.call.elementSize)),
  });
  const call = callFor(world, name, bytes);
  for (let turn = 0; turn < size; turn++) {
    calls.push([]);
    await call(turn);
  }
  return calls;
}

const { results: scripts } = await runRanks({ ranks: size }, recordCalls);
const ranks = scripts.map(() => fork(new URL('bare-node-rank.js', import.meta.url)));
for (const rank of ranks) rank.on('exit', (status) => status && process.exit(status));

function ask(questionFor) {
  ranks.forEach((child, rank) => child.send(questionFor(rank)));
  return Promise.all(ranks.map(async (child) => (await once(child, 'message'))[0]));
}

const ports = await ask((rank) => ({ rank, size, calls: scripts[rank] }));
await ask(() => ports);
await ask(() => untimed);
console.log((1000 * Math.max(...(await ask(() => timed)))) / timed);
for (const rank of ranks) rank.disconnect();
