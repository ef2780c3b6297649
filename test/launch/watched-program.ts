import { ucg } from '../support/ucg.js';
import { userProject } from '../support/user-project.js';

const JOINING = `import { init } from 'ucg-emu';
export const world = await init();
export const { rank } = world;
export const ints = (count) => new Int32Array(count);
export { setTimeout as sleep } from 'node:timers/promises';`;

/** Runs `body` as the first lines of main.js, on two ranks. An import may come last. */
export function runProgram(body, flags = '') {
  const main = `${body}
await world.finalize();
import { ints, rank, sleep, world } from './join.js';`;
  const cwd = userProject({ 'join.js': JOINING, 'main.js': main });
  return ucg(`run -np 2 ${flags} main.js`.split(/ +/), { cwd });
}
