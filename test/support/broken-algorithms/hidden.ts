// Algorithms that are right but for a narrow class of calls, or but for a variable outside `steps`.
import {
  evenBlocks,
  fanOut,
  knomialTree,
  neighbors,
  otherRanks,
  recursiveDoubling,
  recv,
  recvValues,
  ringAllgather,
  ringReduceScatter,
  send,
  sendValues,
} from 'ucg-emu';
import { commutativeOperation, defineAlgorithm } from 'ucg-emu';

const define = (name, collective, steps, more) =>
  defineAlgorithm({ collective, id: 100, name, steps, ...more });

function cut(data, length) {
  return Array.from({ length: Math.ceil(data.count / length) }, (_, index) =>
    data.slice(index * length, Math.min(data.count, (index + 1) * length)),
  );
}

/** A segmented chain broadcast that drops its last segment when `goesWrong`. */
function chain(name, segmentBytes, goesWrong, more) {
  function* steps(context) {
    const { group, data, root, elementSize } = context;
    const { left, right } = neighbors(group);
    const length = Math.ceil(segmentBytes / elementSize);
    const segments = cut(data, length);
    const facts = { ranks: group.size, count: data.count, n: segments.length, length, root };
    if (goesWrong({ ...facts, bytes: data.count * elementSize }, context)) segments.pop();
    for (const segment of segments) {
      if (group.rank !== root) yield recv(left, segment);
      if (right !== root) yield send(right, segment);
    }
  }
  return define(name, 'bcast', steps, more);
}

/** An allreduce by doubling that leaves out the last element when `goesWrong`. */
function doubling(name, goesWrong, more) {
  function steps(context) {
    const { group, data, scratch } = context;
    const lost = data.count > 0 && goesWrong(context) ? 1 : 0;
    return recursiveDoubling(group, data.slice(0, data.count - lost), scratch);
  }
  return define(name, 'allreduce', steps, more);
}

/** An alltoallv whose rank sends nothing when `goesWrong` of the counts that it sends. */
function exchange(name, goesWrong) {
  return define(name, 'alltoallv', function* ({ group, sendBlock, recvBlock }) {
    const peers = otherRanks(group);
    const lost = goesWrong(peers.map(sendBlock), peers.map(recvBlock));
    yield peers.flatMap((peer) => [
      ...(lost ? [] : [send(peer, sendBlock(peer))]),
      recv(peer, recvBlock(peer)),
    ]);
  });
}

const needs = (holds) => ({ requires: [{ needs: 'some calls', holds }] });
const ODD_THRESHOLD = 777_777;

export const NARROW = [
  chain('more-segments-than-a-byte-counts', 8192, ({ n }) => n > 255),
  chain('more-segments-than-4096', 8192, ({ n, ranks }) => n > 4096 && ranks > 2),
  chain('more-segments-than-ranks', 8192, ({ n, ranks }) => ranks > 16 && n > ranks),
  chain('exact-multiple-of-an-odd-segment', 12_344, (f) => f.n > 1 && f.count % f.length === 0),
  chain('exact-multiple-on-many-ranks', 60_000, (f) => f.ranks > 32 && f.count % f.length === 0),
  chain('one-element-over', 100_000, ({ n, count, length }) => n > 2 && count % length === 1),
  chain('one-element-short', 3000, ({ n, count, length }) => n > 1 && (count + 1) % length === 0),
  chain('exactly-two-segments', 2 ** 20, ({ count, length }) => count === 2 * length),
  chain('a-full-window', 4096, ({ n, count, length }) => n % 8 === 0 && count % length === 0),
  chain('segments-of-16-mib', 2 ** 24, ({ n, root }) => n > 2 && root > 0),
  chain('exactly-64-mib', 2 ** 16, ({ bytes }) => bytes === 2 ** 26),
  chain('a-band-of-sizes', 2 ** 15, ({ bytes }) => bytes > 300_000 && bytes < 400_000),
  chain('long-with-the-last-root', 8192, (f) => f.n > 3 && f.ranks > 20 && f.root === f.ranks - 1),
  chain(
    'long-on-several-nodes',
    8192,
    ({ n }, c) => n > 4 && c.layout.nodes > 2 && !c.layout.evenNodes,
  ),
  chain('long-with-single-bytes', 8192, ({ n }, { elementSize }) => n > 2 && elementSize === 1),
  chain(
    'longest-with-a-late-root',
    2 ** 24,
    (f) => f.bytes >= 2 ** 26 && f.ranks > 62 && f.root > 31,
  ),
  chain('on-192-ranks', 8192, ({ ranks }) => ranks % 192 === 0),
  chain('beyond-64-ranks', 8192, ({ ranks }) => ranks > 64),
  chain('beyond-256-ranks', 8192, ({ ranks }) => ranks > 256),
  chain('long-beyond-64-ranks', 8192, ({ ranks, n }) => ranks > 64 && n > 1),
  chain(
    'multiples-of-1000',
    8192,
    ({ n }) => n > 1,
    needs(({ count }) => count % 1000 === 0),
  ),
  chain(
    'only-from-8-mib',
    2 ** 16,
    ({ count }) => count % 2 === 1,
    needs(({ bytes }) => bytes >= 2 ** 23),
  ),
  chain(
    'powers-of-two',
    8192,
    ({ n }) => n > 16,
    needs(({ count }) => (count & (count - 1)) === 0),
  ),
  chain('long-with-one-window', 8192, ({ n }, c) => n > 8 && c.parameters.window === 3, {
    parameters: { window: { default: 2, values: [1, 3, 4] } },
  }),
  chain('two-degrees-apart', 8192, (_, { tuning }) => tuning.bcastInter < tuning.bcastIntra),

  doubling('items-of-three', ({ elementSize }) => 8192 % elementSize !== 0),
  doubling('complex-numbers', ({ elementSize }) => elementSize === 16),
  doubling('items-beyond-a-segment', ({ elementSize }) => elementSize > 65_536),
  doubling('long-and-in-32-bits', (c) => ((c.data.count * c.elementSize * c.group.size) | 0) < 0),
  doubling('only-when-it-commutes', ({ commutative, data }) => commutative && data.count > 5000),
  doubling(
    'unlike-sockets',
    ({ layout }) => layout.socketsKnown && layout.ppn > 4 && !layout.ranksPerSocket,
  ),
  doubling(
    'multiples-of-the-ranks',
    ({ group, data }) => group.size > 8 && data.count > 99_999,
    needs(({ count, ranks }) => count % (4 * ranks) === 0),
  ),
  define('a-threshold-in-the-code', 'bcast', ({ group, data, root }) =>
    fanOut(knomialTree(group, 2, root), data.slice(data.count === 123_456 ? 1 : 0)),
  ),
  define('neither-side-of-a-threshold', 'bcast', function* ({ group, data, root }) {
    if (data.count < ODD_THRESHOLD) yield* fanOut(knomialTree(group, 2, root), data);
    if (data.count > ODD_THRESHOLD) yield* fanOut(knomialTree(group, 3, root), data);
  }),
  define(
    'rounds-from-the-shorter-blocks',
    'allreduce',
    function* ({ group, data, scratch }) {
      const block = evenBlocks(data, group.size);
      const rounds = Math.max(1, Math.ceil(block(-1).count / 5000));
      for (let round = 0; round < rounds; round++) {
        const part = (index) => cut(block(index), 5000)[round] ?? data.slice(0, 0);
        yield* ringReduceScatter(group, part, scratch);
      }
      yield* ringAllgather(group, (index) => block(index + 1));
    },
    { requires: [commutativeOperation, { needs: '5 ranks', holds: ({ ranks }) => ranks >= 5 }] },
  ),

  define('a-ring-counted-in-a-byte', 'allgatherv', function* ({ group, block }) {
    const { left, right } = neighbors(group);
    for (let turn = 0; turn < Uint8Array.of(group.size - 1)[0]; turn++) {
      yield [send(right, block(group.rank - turn)), recv(left, block(group.rank - turn - 1))];
    }
  }),

  exchange(
    'one-long-block-and-an-empty-one',
    (out) => out.some((b) => b.count > 2 ** 20) && out.some((b) => b.count === 0),
  ),
  exchange(
    'sends-nothing-but-receives-much',
    (out, back) =>
      out.length > 1 && out.every((b) => b.count === 0) && back.every((b) => b.count > 0),
  ),
  define('ends-in-order-means-packed', 'gatherv', function* ({ group, data, root, block }) {
    if (group.rank !== root) return yield send(root, data);
    const blocks = Array.from({ length: group.size }, (_, rank) => block(rank));
    const byPlace = blocks.toSorted((a, b) => a.offset - b.offset);
    const inOrder = byPlace[0] === blocks[0] && byPlace.at(-1) === blocks.at(-1);
    const full = blocks.every(({ count }) => count > 0);
    yield otherRanks(group).map((peer) => recv(peer, (inOrder && full ? byPlace : blocks)[peer]));
  }),
  define('sizes-in-16-bits', 'gatherv', function* ({ group, data, root, block }) {
    if (group.rank !== root) {
      return yield [sendValues(root, Int32Array.of(data.count & 0xffff)), send(root, data)];
    }
    for (const peer of otherRanks(group)) {
      const size = new Int32Array(1);
      yield recvValues(peer, size);
      yield recv(peer, block(peer).slice(0, size[0]));
    }
  }),
  define('unbatched-sends', 'scatterv', function* ({ group, data, root, block, tuning }) {
    if (group.rank !== root) return yield recv(root, data);
    if (tuning.scattervMinBatch !== 0) yield otherRanks(group).map((r) => send(r, block(r)));
  }),
];

const tree = (group, root, data) => fanOut(knomialTree(group, 2, root), data);

/** Each has a variable of its own, which stands for one at the top of a module. */
export const STATEFUL = {
  'a degree that the root leaves for the others': () => {
    let degree = 2;
    return function* ({ group, data, root }) {
      if (group.rank === root) degree = 2 + (data.count % 3);
      yield* tree(group, root, data.slice(0, 0));
      yield* fanOut(knomialTree(group, degree, root), data);
    };
  },
  'a length that is left for after some control values': () => {
    let length = 0;
    return function* ({ group, data, root }) {
      if (group.rank === root) length = data.count;
      const go = new Int32Array(1);
      yield group.rank === root
        ? otherRanks(group).map((peer) => sendValues(peer, go))
        : recvValues(root, go);
      yield* tree(group, root, data.slice(0, length));
    };
  },
  'a flag that the root raises for the others': () => {
    let raised = false;
    return function* ({ group, data, root }) {
      raised ||= group.rank === root;
      yield [];
      if (raised) yield* tree(group, root, data);
    };
  },
  'a first call that is special': () => {
    let first = true;
    return function* ({ group, data, root }) {
      if (first) yield otherRanks(group).map((peer) => recv(peer, data.slice(0, 0)));
      first = false;
      yield* tree(group, root, data);
    };
  },
  "a rank's second call": () => {
    const calls = [];
    return function* ({ group, data, root }) {
      calls[group.rank] = (calls[group.rank] ?? 0) + 1;
      if (calls[group.rank] !== 2) yield* tree(group, root, data);
    };
  },
  'a root that a call in between would change': () => {
    let current;
    return function* ({ group, data, root }) {
      current = root;
      yield [];
      yield* tree(group, current, data);
    };
  },
};
