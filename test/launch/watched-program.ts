import { ucg } from '../support/ucg.js';
import { userProject } from '../support/user-project.js';

const JOINING = `import { init } from 'ucg-emu';
export const world = await init();
export const { rank } = world;
export const ints = (count) => new Int32Array(count);
export { setTimeout as sleep } from 'node:timers/promises';`;

/** A project whose main.js starts with `body`. An import may come last. */
export function projectWith(body) {
  const main = `${body}
await world.finalize();
import { ints, rank, sleep, world } from './join.js';`;
  return userProject({ 'join.js': JOINING, 'main.js': main });
}

export function runProgram(body, flags = '') {
  return ucg(`run -np 2 ${flags} main.js`.split(/ +/), { cwd: projectWith(body) });
}
