import type { BaseContext } from '../collectives.js';
import type { Group } from '../group.js';
import { halves } from '../patterns/blocks.js';
import { hypercube } from '../patterns/hypercube.js';
import type { Region } from '../region.js';
import { phase, recv, reduce, send, type Steps } from '../steps.js';

interface Split {
  readonly peer: number;
  readonly kept: Region;
  readonly given: Region;
}

function split(window: Region, peer: number, keepFirst: boolean): Split {
  const [first, second] = halves(window);
  return keepFirst ? { peer, kept: first, given: second } : { peer, kept: second, given: first };
}

function* swapAndReduce({ peer, kept, given }: Split, room: Region): Steps {
  const incoming = room.slice(0, kept.count);
  yield [send(peer, given), recv(peer, incoming)];
  yield reduce(incoming, kept);
}

/**
 * Reduces `data` by recursive halving, until each rank holds one finished slice, then gathers the
 * slices by recursive doubling. `withSlice` runs in between, on the ranks that hold a slice.
 */
export function* halvingAndDoubling(
  group: Group,
  data: Region,
  scratch: BaseContext['scratch'],
  withSlice?: (slice: Region) => Steps,
): Steps {
  const { size, corner, twin, sitsOut, partner } = hypercube(group, 'even');
  const room = scratch(Math.ceil(data.count / 2));

  if (twin !== undefined) {
    yield phase('Surplus ranks merge their data with a neighbor, which leaves a power of two.');
    const pair = split(data, twin, !sitsOut);
    yield* swapAndReduce(pair, room);
    yield sitsOut ? send(twin, pair.kept) : recv(twin, pair.given);
  }

  if (!sitsOut) {
    yield phase('Halving: each rank gives half of its window away and reduces the other half.');
    const splits: Split[] = [];
    let window = data;
    for (let distance = 1; distance < size; distance *= 2) {
      const next = split(window, partner(distance), (corner & distance) === 0);
      yield* swapAndReduce(next, room);
      splits.push(next);
      window = next.kept;
    }
    if (withSlice) yield* withSlice(window);
    yield phase('Doubling: partners retrace their steps and swap the finished slices.');
    for (const { peer, kept, given } of splits.reverse()) {
      yield [send(peer, kept), recv(peer, given)];
    }
  }

  if (twin !== undefined) {
    yield phase('The ranks that sat out are sent the result.');
    yield sitsOut ? recv(twin, data) : send(twin, data);
  }
}
