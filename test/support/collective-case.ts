// Runs any collective on known data, and works out the right answer with plain loops.
import { IN_PLACE } from '../../src/index.js';

export const POISON = -77_777;

/** Rank r's element i. Different for every r and i, and large enough for sums to wrap. */
const valueOf = (rank, index) => Math.imul(rank + 1, 0x2545f491) ^ Math.imul(index + 1, 40_503);

const contribution = (rank, count) =>
  Int32Array.from({ length: count }, (_, i) => valueOf(rank, i));
const poisoned = (count) => new Int32Array(count).fill(POISON);
const ranksOf = (size) => Array.from({ length: size }, (_, rank) => rank);

/** Composes maps x -> ax + b on 16 bits, packed as (a, b): associative, and not commutative. */
function compose(left, right) {
  const [a, b, c, d] = [(left >>> 16) | 1, left & 0xffff, (right >>> 16) | 1, right & 0xffff];
  return (Math.imul(a, c) << 16) | ((Math.imul(a, d) + b) & 0xffff);
}

const orderedOperation = {
  commutative: false,
  apply(input, inout) {
    for (let i = 0; i < inout.length; i++) inout[i] = compose(input[i], inout[i]);
  },
};

function reduced(ranks, { count, commutative = true }) {
  const combine = commutative ? (a, b) => (a + b) | 0 : compose;
  return Int32Array.from({ length: count }, (_, i) =>
    ranks.map((rank) => valueOf(rank, i)).reduce((a, b) => combine(a, b)),
  );
}

function startsOf({ counts, displs }) {
  let packed = 0;
  return displs ?? counts.map((count) => (packed += count) - count);
}

/** A poisoned buffer for all the blocks, with the blocks of `ranks` filled in. */
function blocksOf(ranks, { counts, displs }) {
  const starts = startsOf({ counts, displs });
  const buffer = poisoned(Math.max(...starts.map((start, rank) => start + counts[rank])));
  for (const rank of ranks) buffer.set(contribution(rank, counts[rank]), starts[rank]);
  return buffer;
}

const opOf = ({ commutative = true }) => (commutative ? 'sum' : orderedOperation);

function reductionBuffers(rank, count, inPlace) {
  const own = contribution(rank, count);
  return inPlace ? [IN_PLACE, own] : [own, poisoned(count)];
}

function gatherBuffers(rank, spec) {
  if (spec.inPlace) return [IN_PLACE, blocksOf([rank], spec)];
  return [contribution(rank, spec.counts[rank]), blocksOf([], spec)];
}

/** Alltoallv's counts, the same in both directions so that they also suit a call in place. */
const pairCounts = (rank, { counts }) => counts.map((count) => Math.min(count, counts[rank]));

/** What `rank` sends to each peer or receives from it, with the spec's displacements. */
function pairBlocks(rank, spec, direction) {
  const counts = pairCounts(rank, spec);
  const buffer = blocksOf([], { counts, displs: spec.displs });
  for (const [peer, start] of startsOf({ counts, displs: spec.displs }).entries()) {
    const [from, to] = direction === 'out' ? [rank, peer] : [peer, rank];
    buffer.set(contribution(from * counts.length + to, counts[peer]), start);
  }
  return buffer;
}

const totalOf = (counts) => counts.reduce((sum, count) => sum + count, 0);

/** For each collective: what a rank does, and what it must then hold. */
export const COLLECTIVE_CASES = {
  allreduce: {
    async run(world, spec) {
      const [send, recv] = reductionBuffers(world.rank, spec.count, spec.inPlace);
      await world.allreduce(send, recv, { op: opOf(spec) });
      return recv;
    },
    expected: (rank, size, spec) => reduced(ranksOf(size), spec),
  },
  reduce: {
    async run(world, spec) {
      const { root = 0, count, inPlace } = spec;
      const [send, recv] = reductionBuffers(world.rank, count, inPlace && world.rank === root);
      await world.reduce(send, world.rank === root ? recv : null, { root, op: opOf(spec) });
      return world.rank === root ? recv : send;
    },
    expected: (rank, size, spec) =>
      reduced(rank === (spec.root ?? 0) ? ranksOf(size) : [rank], spec),
  },
  bcast: {
    async run(world, { root = 0, count }) {
      const buffer = world.rank === root ? contribution(root, count) : poisoned(count);
      await world.bcast(buffer, { root });
      return buffer;
    },
    expected: (rank, size, { root = 0, count }) => contribution(root, count),
  },
  barrier: { run: (world) => world.barrier(), expected: () => undefined },
  allgatherv: {
    async run(world, spec) {
      const [send, recv] = gatherBuffers(world.rank, spec);
      await world.allgatherv(send, recv, { counts: spec.counts, displs: spec.displs });
      return recv;
    },
    expected: (rank, size, spec) => blocksOf(ranksOf(size), spec),
  },
  gatherv: {
    async run(world, spec) {
      const { root = 0, counts, displs } = spec;
      if (world.rank !== root) {
        return world.gatherv(contribution(world.rank, counts[world.rank]), null, { root });
      }
      const [send, recv] = gatherBuffers(root, spec);
      await world.gatherv(send, recv, { counts, displs, root });
      return recv;
    },
    expected: (rank, size, spec) =>
      rank === (spec.root ?? 0) ? blocksOf(ranksOf(size), spec) : undefined,
  },
  scatterv: {
    async run(world, spec) {
      const { root = 0, counts, displs, inPlace } = spec;
      const recv = poisoned(counts[world.rank]);
      if (world.rank !== root) {
        await world.scatterv(null, recv, { root });
        return recv;
      }
      const send = blocksOf(ranksOf(world.size), spec);
      await world.scatterv(send, inPlace ? IN_PLACE : recv, { counts, displs, root });
      return inPlace ? send : recv;
    },
    expected: (rank, size, spec) =>
      spec.inPlace && rank === (spec.root ?? 0)
        ? blocksOf(ranksOf(size), spec)
        : contribution(rank, spec.counts[rank]),
  },
  alltoallv: {
    async run(world, spec) {
      const { displs, inPlace } = spec;
      const counts = pairCounts(world.rank, spec);
      const outgoing = pairBlocks(world.rank, spec, 'out');
      const [send, recv] = inPlace ? [IN_PLACE, outgoing] : [outgoing, poisoned(outgoing.length)];
      const options = { sendcounts: counts, sdispls: displs, recvcounts: counts, rdispls: displs };
      await world.alltoallv(send, recv, options);
      return recv;
    },
    expected: (rank, size, spec) => pairBlocks(rank, spec, 'in'),
  },
  reducescatter: {
    async run(world, spec) {
      const { counts, inPlace } = spec;
      const own = contribution(world.rank, totalOf(counts));
      const [send, recv] = inPlace ? [IN_PLACE, own] : [own, poisoned(counts[world.rank])];
      await world.reduceScatter(send, recv, { counts, op: opOf(spec) });
      return recv.subarray(0, counts[world.rank]);
    },
    expected(rank, size, { counts, commutative }) {
      const count = totalOf(counts.slice(0, rank + 1));
      return reduced(ranksOf(size), { count, commutative }).subarray(count - counts[rank]);
    },
  },
  exscan: {
    async run(world, spec) {
      const [send, recv] = reductionBuffers(world.rank, spec.count, spec.inPlace);
      await world.exscan(send, recv, { op: opOf(spec) });
      return recv;
    },
    expected: (rank, size, spec) =>
      rank === 0 ? reductionBuffers(0, spec.count, spec.inPlace)[1] : reduced(ranksOf(rank), spec),
  },
  scan: {
    async run(world, spec) {
      const [send, recv] = reductionBuffers(world.rank, spec.count, spec.inPlace);
      await world.scan(send, recv, { op: opOf(spec) });
      return recv;
    },
    expected: (rank, size, spec) => reduced(ranksOf(rank + 1), spec),
  },
};

/** A regular call is its vector form with `count` for every block. */
function regularCase(vector, call) {
  const withCounts = (size, spec) => ({
    ...spec,
    counts: Array(size).fill(spec.count),
    displs: undefined,
  });
  const { run, expected } = COLLECTIVE_CASES[vector];
  return {
    run: (world, spec) => {
      const regular = {
        rank: world.rank,
        size: world.size,
        [vector]: (send, recv, options) => call(world, send, recv, options),
      };
      return run(regular, withCounts(world.size, spec));
    },
    expected: (rank, size, spec) => expected(rank, size, withCounts(size, spec)),
  };
}

Object.assign(COLLECTIVE_CASES, {
  allgather: regularCase('allgatherv', (world, send, recv) => world.allgather(send, recv)),
  alltoall: regularCase('alltoallv', (world, send, recv) => world.alltoall(send, recv)),
  gather: regularCase('gatherv', (world, send, recv, { root }) =>
    world.gather(send, recv, { root }),
  ),
  scatter: regularCase('scatterv', (world, send, recv, { root }) =>
    world.scatter(send, recv, { root }),
  ),
});

const OTHER_TYPES = { 1: Int8Array, 8: Float64Array };

/** A communicator that makes its calls on copies of the buffers, in another element type. */
function inType(world, Type) {
  const call =
    (name) =>
    async (...args) => {
      const copies = args.map((each) => (ArrayBuffer.isView(each) ? Type.from(each) : each));
      await world[name](...copies);
      for (const [at, each] of args.entries()) if (ArrayBuffer.isView(each)) each.set(copies[at]);
    };
  return new Proxy(world, {
    get: (_, name) => (typeof world[name] === 'function' ? call(name) : world[name]),
  });
}

/** With an `elementSize` of 1, only the lowest byte of each result counts. */
export function runCase(world, spec) {
  const Type = OTHER_TYPES[spec.elementSize];
  return COLLECTIVE_CASES[spec.collective].run(Type ? inType(world, Type) : world, spec);
}

/** Says where the ranks' results first differ from the right ones; undefined if they do not. */
export function firstWrongResult(results, spec) {
  const { expected } = COLLECTIVE_CASES[spec.collective];
  const sameEverywhere = ['allreduce', 'bcast', 'allgatherv'].includes(spec.collective);
  const common = sameEverywhere ? expected(0, results.length, spec) : undefined;
  const mask = spec.elementSize === 1 ? 0xff : -1;
  for (const [rank, actual] of results.entries()) {
    const right = common ?? expected(rank, results.length, spec);
    if (actual?.length !== right?.length) return `rank ${rank} has ${actual?.length} elements`;
    const at = right?.findIndex((value, index) => (value ^ actual[index]) & mask) ?? -1;
    if (at >= 0) return `rank ${rank} has ${actual[at]} at ${at}, not ${right[at]}`;
  }
  return undefined;
}
