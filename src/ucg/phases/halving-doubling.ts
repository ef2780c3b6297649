import type { BaseContext, RootedContext } from '../collectives.js';
import { Group } from '../group.js';
import { halves } from '../patterns/blocks.js';
import { hypercube, type Hypercube } from '../patterns/hypercube.js';
import type { Region } from '../region.js';
import { phase, recv, reduce, send, type Steps } from '../steps.js';

interface Split {
  readonly kept: Region;
  readonly given: Region;
}

function split(window: Region, keepFirst: boolean): Split {
  const [first, second] = halves(window);
  return keepFirst ? { kept: first, given: second } : { kept: second, given: first };
}

/** How a corner of a cube of `size` halves its window at distance 1, 2, 4, ... */
function splitsAt(corner: number, size: number, data: Region): (Split & { distance: number })[] {
  const splits = [];
  for (let distance = 1, window = data; distance < size; distance *= 2) {
    const { kept, given } = split(window, (corner & distance) === 0);
    splits.push({ distance, kept, given });
    window = kept;
  }
  return splits;
}

/** The part of `data` that a corner holds once the halving is over. */
function sliceAt(corner: number, size: number, data: Region): Region {
  return splitsAt(corner, size, data).at(-1)?.kept ?? data;
}

function* swapAndReduce(peer: number, { kept, given }: Split, room: Region): Steps {
  const incoming = room.slice(0, kept.count);
  yield [send(peer, given), recv(peer, incoming)];
  yield reduce(incoming, kept);
}

/** Reduces `data` until each corner of the cube holds one finished slice. */
function* halving(cube: Hypercube, data: Region, scratch: BaseContext['scratch']): Steps {
  const { size, corner, twin, sitsOut, partner } = cube;
  const room = scratch(Math.ceil(data.count / 2));
  if (twin !== undefined) {
    yield phase('Surplus ranks merge their data with a neighbor, which leaves a power of two.');
    const pair = split(data, !sitsOut);
    yield* swapAndReduce(twin, pair, room);
    yield sitsOut ? send(twin, pair.kept) : recv(twin, pair.given);
  }
  if (sitsOut) return;
  yield phase('Halving: each rank gives half of its window away and reduces the other half.');
  for (const next of splitsAt(corner, size, data)) {
    yield* swapAndReduce(partner(next.distance), next, room);
  }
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
  const cube = hypercube(group, 'even');
  const { size, corner, twin, sitsOut, partner } = cube;
  yield* halving(cube, data, scratch);

  if (!sitsOut) {
    if (withSlice) yield* withSlice(sliceAt(corner, size, data));
    yield phase('Doubling: partners retrace their steps and swap the finished slices.');
    for (const { distance, kept, given } of splitsAt(corner, size, data).reverse()) {
      yield [send(partner(distance), kept), recv(partner(distance), given)];
    }
  }

  if (twin !== undefined) {
    yield phase('The ranks that sat out are sent the result.');
    yield sitsOut ? recv(twin, data) : send(twin, data);
  }
}

/** Reduces `data` by recursive halving, then gathers the slices at the root. */
export function* halvingAndGathering({ group, data, root, scratch }: RootedContext): Steps {
  const cube = hypercube(group, 'even');
  yield* halving(cube, data, scratch);

  const rootsPlace = hypercube(new Group(root, group.size), 'even');
  const target = rootsPlace.sitsOut ? 0 : rootsPlace.corner;
  if (rootsPlace.sitsOut) {
    yield phase('The root sat out, so it takes over the slice and the place of rank 0.');
    const slice = sliceAt(0, cube.size, data);
    if (group.rank === root) yield recv(0, slice);
    if (group.rank === 0) return yield send(root, slice);
  }
  if (cube.sitsOut && group.rank !== root) return;

  yield phase('Gathering: partners retrace their steps, and the slices move towards the root.');
  const corner = group.rank === root ? target : cube.corner;
  for (const { distance, kept, given } of splitsAt(corner, cube.size, data).reverse()) {
    const peer = (corner ^ distance) === target ? root : cube.rankAt(corner ^ distance);
    if ((corner ^ target) & distance) return yield send(peer, kept);
    yield recv(peer, given);
  }
}
