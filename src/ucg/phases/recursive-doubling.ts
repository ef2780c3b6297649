import type { BaseContext } from '../collectives.js';
import type { Group } from '../group.js';
import { hypercube } from '../patterns/hypercube.js';
import type { Region } from '../region.js';
import { phase, recv, reduce, send, type Steps } from '../steps.js';

const FOLD = phase('Surplus ranks hand their data to a neighbor, which leaves a power of two.');
const UNFOLD = phase('The ranks that sat out are sent the result.');
const EXCHANGE = phase('Partners swap and combine all that they hold, at distance 1, 2, 4, ...');

/** Leaves the reduction of the group's `data`, in rank order, on each of its ranks. */
export function* recursiveDoubling(
  group: Group,
  data: Region,
  scratch: BaseContext['scratch'],
): Steps {
  if (group.size === 1) return;
  const { size, corner, twin, sitsOut, partner } = hypercube(group, 'odd');
  if (twin !== undefined) yield FOLD;
  if (twin !== undefined && sitsOut) {
    yield send(twin, data);
    yield UNFOLD;
    yield recv(twin, data);
    return;
  }

  const incoming = scratch(data.count);
  if (twin !== undefined) {
    yield recv(twin, incoming);
    yield reduce(incoming, data);
  }
  yield EXCHANGE;
  for (let distance = 1; distance < size; distance *= 2) {
    const peer = partner(distance);
    yield [send(peer, data), recv(peer, incoming)];
    // The lower ranks' data goes on the left, so both partners compute the very same thing.
    yield corner & distance ? reduce(incoming, data) : reduce(data, incoming, data);
  }
  if (twin !== undefined) {
    yield UNFOLD;
    yield send(twin, data);
  }
}
