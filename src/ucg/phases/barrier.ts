import type { DataContext } from '../collectives.js';
import { neighbors } from '../patterns/ring.js';
import { phase, recv, send, type Steps } from '../steps.js';

/** After k rounds a rank has heard, directly or not, from the 2^k ranks that end at itself. */
export function* dissemination({ group, data }: DataContext): Steps {
  yield phase('Each rank signals the one 1, 2, 4, ... places to its right.');
  for (let distance = 1; distance < group.size; distance *= 2) {
    const { left, right } = neighbors(group, distance);
    yield [send(right, data), recv(left, data)];
  }
}
