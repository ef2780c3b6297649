// Wrong answers that look right, and right ones that look unlike the solutions.
import { describe, expect, test } from 'vitest';
import { checkAnswer } from '../../src/course/check-answer.js';
import { LESSONS } from '../../src/course/lessons.js';
import * as ucg from '../../src/index.js';
import { builtInRegistry } from '../../src/ucg/registry.js';

const { PROC_NULL, recv, reduce, send } = ucg;
const SOLVED = Symbol('solved');

function expectVerdicts(lesson, answers) {
  test.each(answers)('%s', async (_, answer, expected) => {
    const { solved, message } = await checkAnswer(lesson, async () => ({ default: answer }));
    if (expected !== SOLVED) expect(message).toMatch(expected);
    expect(solved, message).toBe(expected === SOLVED);
  });
}

test.each(LESSONS)('the solution of $folder passes', async ({ number, folder }) => {
  const load = () => import(`../../examples/course/${folder}/solution.ts`);
  expect(await checkAnswer(number, load)).toMatchObject({ solved: true });
});

describe('deadlock', () => {
  const ring = ({ rank, size }) => ({ dest: (rank + 1) % size, source: (rank + size - 1) % size });
  const sendTo = (world, data) => world.send(data, { dest: ring(world).dest });
  const recvFrom = (world, data) => world.recv(data, { source: ring(world).source });
  const shared = [];
  expectVerdicts(1, [
    ['sendrecv', (world, out, into) => world.sendrecv(out, into, ring(world)), SOLVED],
    [
      'taking turns',
      async (world, out, into) => {
        if (world.rank % 2 === 0) await sendTo(world, out);
        await recvFrom(world, into);
        if (world.rank % 2 === 1) await sendTo(world, out);
      },
      SOLVED,
    ],
    ['nothing', async () => undefined, 'incoming was not filled'],
    ['its own data', async (_, out, into) => into.set(out), "'s data, not rank"],
    ['a guess', async (world, _, into) => into.fill(ring(world).source), 'incoming is not what'],
    [
      'pieces that are short enough to be buffered',
      async (world, out, into) => {
        for (let at = 0; at < out.length; at += 5000) {
          await sendTo(world, out.subarray(at, at + 5000));
          await recvFrom(world, into.subarray(at, at + 5000));
        }
      },
      /no send buffered: deadlock/,
    ],
    [
      'a send that nobody awaits',
      async (world, out, into) => void (sendTo(world, out), await recvFrom(world, into)),
      /await/,
    ],
    [
      'a send whose errors are caught, but that nobody awaits',
      async (world, out, into) =>
        void (sendTo(world, out).catch(() => {}), await recvFrom(world, into)),
      'returned before its send had ended',
    ],
    [
      'a variable that all ranks see',
      async (world, out, into) => {
        shared[world.rank] = out.slice();
        await world.barrier();
        into.set(shared[ring(world).source]);
      },
      'did not send',
    ],
  ]);
});

const own = (collective, steps, requires = []) =>
  ucg.defineAlgorithm({ collective, id: 100, name: 'mine', steps, requires });
const builtIn = (collective, name) => builtInRegistry.get(collective, name).steps;
const allreduce = (steps, ...requires) =>
  own('allreduce', steps, [ucg.commutativeOperation, ...requires]);

describe('trees', () => {
  const [tree, plain] = ['binomial', 'basic'].map((name) => builtIn('bcast', name));
  const treeIf = (holds) => own('bcast', (context) => (holds(context) ? tree : plain)(context));
  function* smallestFirst({ group, root, data }) {
    const { parent, children } = ucg.knomialTree(group, 2, root);
    if (parent !== undefined) yield recv(parent, data);
    const bySize = [...children].sort((a, b) => a.end - a.first - (b.end - b.first));
    for (const { rank } of bySize) yield send(rank, data);
  }
  expectVerdicts(2, [
    ['the built-in tree, under its own name', builtInRegistry.get('bcast', 'binomial'), SOLVED],
    ['the leaves first', own('bcast', smallestFirst), '8 ranks take 6 rounds'],
    ['a tree for root 0 only', treeIf(({ root }) => root === 0), 'from rank 4'],
    ['a tree for short data only', treeIf(({ data }) => data.count < 99), 'for 1048576 bytes'],
    [
      'a tree of five levels at most',
      own('bcast', function* (context) {
        if (context.group.size <= 32) yield* tree(context);
      }),
      '47 ranks',
    ],
    ['an allreduce', allreduce(builtIn('allreduce', 'ring')), "collective: 'bcast'"],
  ]);
});

function* chain({ group: { rank, size }, data, scratch }) {
  const total = scratch(data.count);
  if (rank > 0) yield* [recv(rank - 1, total), reduce(total, data)];
  if (rank < size - 1) yield* [send(rank + 1, data), recv(rank + 1, data)];
  if (rank > 0) yield send(rank - 1, data);
}

describe('doubling', () => {
  const doubling = builtIn('allreduce', 'recursive-doubling');
  function* upAndDown({ group, data, scratch }) {
    yield* ucg.fanIn(ucg.knomialTree(group, 2), data, scratch);
    yield* ucg.fanOut(ucg.knomialTree(group, 2), data);
  }
  const notEleven = { needs: 'luck', holds: ({ ranks }) => ranks !== 11 };
  expectVerdicts(3, [
    ['folding in rank order', own('allreduce', doubling), SOLVED],
    [
      'up a tree and down again',
      allreduce(upAndDown),
      /13 ranks take \d rounds for 4 bytes, where 5/,
    ],
    [
      'a ring for long data',
      allreduce((context) =>
        (context.data.count > 99 ? builtIn('allreduce', 'ring') : doubling)(context),
      ),
      '24 rounds for 1048576 bytes',
    ],
    ['only a power of two', allreduce(doubling, ucg.powerOfTwoGroupSize), 'needs a power of two'],
    ['all but one count', allreduce(doubling, notEleven), 'needs luck'],
  ]);
});

describe('ring', () => {
  const ring = builtIn('allreduce', 'ring');
  expectVerdicts(4, [
    ['a ring for long data', allreduce(ring, ucg.countAtLeastGroupSize), SOLVED],
    ['a chain, in which none sends over twice the data', allreduce(chain), 'where 18 are enough'],
  ]);
});

describe('topology', () => {
  const withLeaders = (among) =>
    allreduce(function* ({ data, scratch, hierarchy }) {
      const { node, nodeLeaders } = hierarchy();
      yield* ucg.fanIn(ucg.knomialTree(node, 8), data, scratch);
      if (nodeLeaders) yield* among(nodeLeaders, data, scratch);
      yield* ucg.fanOut(ucg.knomialTree(node, 8), data);
    });
  const treeOfDegree = (degree) =>
    function* (group, data, scratch) {
      yield* ucg.fanIn(ucg.knomialTree(group, degree), data, scratch);
      yield* ucg.fanOut(ucg.knomialTree(group, degree), data);
    };
  expectVerdicts(5, [
    ['a tree of leaders', withLeaders(treeOfDegree(2)), SOLVED],
    ['one leader that serves all', withLeaders(treeOfDegree(64)), 'rounds on the network'],
    ['a chain of all ranks', allreduce(chain), 'ranks use the network'],
  ]);
});

describe('selection', () => {
  let turn = 0;
  expectVerdicts(6, [
    ['an answer that varies', () => (turn++ % 2 ? 'ring' : 'rabenseifner'), 'varies'],
    [
      'a table of the powers of two',
      ({ bytes }) => (bytes & (bytes - 1) ? undefined : 'ring'),
      'At 12 bytes',
    ],
    ['the default', () => undefined, 'leaves the choice'],
    ['the default, by way of a fallback', () => 'socket-rabenseifner', 'no fallback'],
  ]);
});

describe('speed-up', () => {
  const summing = (piecesOf, combine) => async (world, job) => {
    const each = async (piece) => job.analyse(await job.read(piece));
    const all = Array.from({ length: job.pieces }, (_, piece) => piece);
    const found = await Promise.all(all.filter((piece) => piecesOf(piece, world, job)).map(each));
    const sum = found.reduce((a, b) => a + b, 0);
    return combine ? world.allreduceValue(sum) : sum;
  };
  const inBlocks = (piece, { rank, size }, { pieces }) =>
    Math.floor((piece * size) / pieces) === rank;
  const restToLast = (piece, { rank, size }, { pieces }) =>
    Math.min(size - 1, Math.floor(piece / Math.floor(pieces / size))) === rank;
  async function roundingUp(world, job) {
    const share = Math.ceil(job.pieces / world.size);
    const end = world.rank === world.size - 1 ? job.pieces : (world.rank + 1) * share;
    let sum = 0;
    for (let piece = world.rank * share; piece < end; piece++)
      sum += await job.analyse(await job.read(piece));
    return world.allreduceValue(sum);
  }
  expectVerdicts(7, [
    ['shares that run past the end', roundingUp, 'there is no piece 5'],
    ['even blocks', summing(inBlocks, true), SOLVED],
    ['no allreduce', summing(inBlocks, false), 'not the total'],
    ['all pieces at once on each rank', summing(() => true, false), 'on 2 ranks is 1.0'],
    ['the remainder on one rank', summing(restToLast, true), 'on 12 ranks'],
  ]);
});

describe('halo', () => {
  const stepping = (body) => (world, rows, update) => {
    const height = rows.length - 2;
    const above = world.rank > 0 ? world.rank - 1 : PROC_NULL;
    const below = world.rank < world.size - 1 ? world.rank + 1 : PROC_NULL;
    const receives = () => [
      world.recv(rows[0], { source: above }),
      world.recv(rows[height + 1], { source: below }),
    ];
    const sends = () => [
      world.send(rows[1], { dest: above }),
      world.send(rows[height], { dest: below }),
    ];
    const inner = () => update(2, height - 1);
    const outer = () => Promise.all([update(1, 1), update(height, height)]);
    return body({ receives, sends, inner, outer });
  };
  expectVerdicts(8, [
    [
      'four transfers',
      stepping(async ({ receives, sends, inner, outer }) => {
        await Promise.all([...receives(), ...sends(), inner()]);
        await outer();
      }),
      SOLVED,
    ],
    [
      'halos that arrive in time by luck',
      stepping(async ({ receives, sends, inner, outer }) => {
        const swapping = Promise.all([...receives(), ...sends()]);
        await inner();
        await outer();
        await swapping;
      }),
      'before its halo had arrived',
    ],
    [
      'outer rows updated too early, and then again',
      stepping(async ({ receives, sends, inner, outer }) => {
        await Promise.all([...receives(), ...sends(), outer(), inner()]);
        await outer();
      }),
      'before its halo had arrived',
    ],
    [
      'sends that nobody awaits',
      stepping(async ({ receives, sends, inner, outer }) => {
        void Promise.all(sends());
        await Promise.all([...receives(), inner()]);
        await outer();
      }),
      /await/,
    ],
    [
      'sending first',
      stepping(async ({ receives, sends, inner, outer }) => {
        await Promise.all([...sends(), inner()]);
        await Promise.all(receives());
        await outer();
      }),
      /no send buffered: deadlock/,
    ],
    [
      'no outer rows',
      stepping(({ receives, sends, inner }) => Promise.all([...receives(), ...sends(), inner()])),
      'row 1 was not updated',
    ],
  ]);
});
