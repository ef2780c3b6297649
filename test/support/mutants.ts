// Changes the steps of a right algorithm, and runs the result on real data.
import { copy, reduce, sideBySide, start } from 'ucg-emu';
import { runRanks, verifyAlgorithm } from 'ucg-emu/testing';
import { doubleBinaryTree } from '../../examples/algorithms/double-binary-tree.js';
import { swing } from '../../examples/algorithms/swing.js';
import { windowedChain } from '../../examples/algorithms/windowed-chain.js';
import { twoWayRing } from '../../examples/custom-algorithm/two-way-ring.js';
import { callNameOf, COLLECTIVE_TRAITS } from '../../src/ucg/collectives.js';
import { valuesToTry } from '../../src/ucg/parameters.js';
import { builtInRegistry } from '../../src/ucg/registry.js';
import { stage } from '../../src/verify/case.js';
import { Dice } from '../../src/verify/dice.js';
import { firstWrongResult, runCase } from './collective-case.js';
import { pause } from './ranks.js';

const EXAMPLES = [doubleBinaryTree, swing, windowedChain, twoWayRing];

const transfersOf = (step) =>
  Array.isArray(step) ? step : (step.transfers ?? ('peer' in step ? [step] : []));

/** Changes one transfer of a plain step. */
const onTransfer = (change) => (step, facts) => {
  const transfers = step.transfers ? [] : transfersOf(step);
  const chosen = transfers[facts.which % transfers.length];
  const changed = chosen?.region && change(chosen, facts);
  return changed && [transfers.flatMap((each) => (each === chosen ? changed : each))];
};

/** Each gives the steps that take the place of one, or nothing if it does not apply. */
const OPERATORS = {
  drop: () => [],
  repeat: (step) => !step.transfers && !step.strands && [step, step],
  'drop a transfer': onTransfer(() => []),
  'next peer': onTransfer((each, { size }) => ({ ...each, peer: (each.peer + 1) % size })),
  shorten: onTransfer(
    ({ region, ...rest }) => region.count > 0 && { ...rest, region: region.slice(1) },
  ),
  'shorten all': (step) => {
    const transfers = step.transfers ? [] : transfersOf(step);
    const shorter = (each) =>
      each.region?.count > 0 ? { ...each, region: each.region.slice(1) } : each;
    return transfers.length > 0 && [transfers.map(shorter)];
  },
  'move a region': onTransfer(
    ({ region, ...rest }) =>
      region.offset > 0 && { ...rest, region: region.slice(-1, region.count - 1) },
  ),
  'one by one': (step) => Array.isArray(step) && step.length > 1 && step,
  'reverse a batch': (step) => Array.isArray(step) && step.length > 1 && [step.toReversed()],
  'do not wait': (step) =>
    !step.transfers && transfersOf(step).length > 0 && [start(...transfersOf(step))],
  'swap operands': (step) => step.kind === 'reduce' && [reduce(step.right, step.left, step.into)],
  'copy for reduce': (step) => step.kind === 'reduce' && [copy(step.left, step.into)],
  'swap schedules': (step) => step.strands && [sideBySide(...step.strands.toReversed())],
};

const lengthOf = ({ data, block, recvBlock }) => (data ?? (block ?? recvBlock)(0)).count;

/** Where a mutation applies, so that most hide in some calls only. */
const CONDITIONS = {
  always: () => true,
  'long messages': (context) => lengthOf(context) * context.elementSize > 40_000,
  'multiples of 1024': (context) => lengthOf(context) > 0 && lengthOf(context) % 1024 === 0,
  'fewer elements than ranks': (context) => lengthOf(context) < context.group.size,
  'long on many ranks': (context) => lengthOf(context) > 2048 && context.group.size > 8,
  'odd numbers of ranks': ({ group }) => group.size % 2 === 1 && group.size > 4,
  'a late root': ({ group, root = group.size - 1 }) => root > 2,
  'uneven nodes': ({ layout }) => !layout.evenNodes,
};

const RANKS = {
  'every rank': () => true,
  'the first rank': ({ rank }) => rank === 0,
  'the last rank': ({ rank, size }) => rank === size - 1,
  'odd ranks': ({ rank }) => rank % 2 === 1,
};

function drawMutant(dice) {
  const original =
    dice.below(4) === 0 ? dice.pick(EXAMPLES) : dice.deal('built-in', builtInRegistry.all);
  const [operator, condition, ranks] = [OPERATORS, CONDITIONS, RANKS].map((table) =>
    dice.pick(Object.keys(table)),
  );
  const [nth, which] = [dice.pick([0, 0, 0, 1, 1, 2, 3, 5, 9]), dice.below(12)];
  function* mutate(steps, size) {
    let seen = 0;
    for (const given of steps) {
      const step = given.strands
        ? sideBySide(...given.strands.map((each) => mutate(each, size)))
        : given;
      const changed = step.kind !== 'phase' && OPERATORS[operator](step, { size, which });
      yield* changed && seen++ === nth ? changed : [step];
    }
  }
  function steps(context) {
    const applies = CONDITIONS[condition](context) && RANKS[ranks](context.group);
    return applies ? mutate(original.steps(context), context.group.size) : original.steps(context);
  }
  const story = `${original.collective} ${original.name}: ${operator} at ${nth}, on ${ranks}, ${condition}`;
  return { original, story, algorithm: { ...original, id: 200, name: 'mutant', steps } };
}

function drawShape(dice, { collective, parameters = {} }) {
  const ranks = dice.pick([2, 2, 3, 4, 4, 5, 6, 7, 8, 9, 12, 16]);
  const all = [...Array(ranks).keys()];
  const ppn = 1 + dice.below(ranks);
  const node = all.map(
    dice.pick([(r) => Math.floor(r / ppn), (r) => r % ppn, () => dice.below(3)]),
  );
  const socket = all.map(dice.pick([(r) => r % 2, (r) => (r >> 1) % 2, () => 0]));
  const { vector, rooted, reduces } = COLLECTIVE_TRAITS[collective];
  const long = vector ? [2049, 3072, 10_240] : [2049, 4096, 10_240, 12_289, 49_152];
  const count = dice.pick([
    1,
    dice.below(ranks),
    ranks,
    dice.below(6 * ranks),
    dice.pick(long),
    dice.pick(long),
  ]);
  const equal = dice.below(2) === 0;
  const counts = all.map(() => (equal ? count : dice.pick([0, 1, count])));
  const movable = vector && !reduces && dice.below(3) === 0;
  const regular = vector && !reduces && equal && !movable;
  return {
    collective: callNameOf({ collective, regular }),
    placement: { node, socket },
    count,
    counts: vector && !regular ? counts : undefined,
    elementSize: reduces ? 4 : dice.pick([4, 4, 8, 1]),
    displs: movable ? dice.order(ranks).map((place) => place * (count + 2)) : undefined,
    root: rooted ? dice.below(ranks) : 0,
    inPlace: dice.below(3) === 0,
    commutative: !reduces || dice.below(2) === 0,
    parameters: Object.fromEntries(
      Object.entries(parameters).map(([name, each]) => [name, dice.pick(valuesToTry(each))]),
    ),
  };
}

/** One rank is late, and none may leave before it has come. */
function barrierWithLatecomer(late) {
  let come = false;
  return async (world) => {
    if (world.rank === late) for (let turn = 0; turn < 3; turn++) await pause();
    come ||= world.rank === late;
    await world.barrier();
    if (!come) throw new Error('left the barrier early');
  };
}

async function failsOn(dice, algorithm, shape) {
  const { collective, placement, parameters } = shape;
  const options = {
    placement,
    algorithms: [algorithm],
    policy: () => ({ algorithm: algorithm.name, parameters }),
    env: { UCX_RNDV_THRESH: dice.pick(['0', '0', 'inf']) },
    seed: dice.below(1000),
    log: () => undefined,
  };
  const program =
    collective === 'barrier'
      ? barrierWithLatecomer(dice.below(placement.node.length))
      : (world) => runCase(world, shape);
  try {
    return firstWrongResult((await runRanks(options, program)).results, shape) !== undefined;
  } catch {
    return true;
  }
}

/** The first shape on which the mutant gives wrong data, hangs or throws, and its original does not. */
async function failingShape(dice, { original, algorithm, story }, shapes) {
  for (let tried = 0, drawn = 0; tried < shapes && drawn < 50 * shapes; drawn++) {
    const shape = drawShape(dice, algorithm);
    if (stage(algorithm, { ...shape, displs: undefined }).obstacle) continue;
    tried++;
    if (!(await failsOn(dice, algorithm, shape))) continue;
    if (await failsOn(dice, { ...original, id: 200, name: 'original' }, shape)) {
      throw new Error(`${story}: the original fails too, on ${JSON.stringify(shape)}`);
    }
    return shape;
  }
  return undefined;
}

/** Gives how many mutants fail on real data, and those of them that pass the verifier. */
export async function tryMutants({ seed, mutants, shapes }) {
  const dice = new Dice(seed);
  const tally = { failing: 0, escaped: [] };
  for (let made = 0; made < mutants; made++) {
    const mutant = drawMutant(dice);
    const shape = await failingShape(dice, mutant, shapes);
    if (shape === undefined) continue;
    tally.failing++;
    try {
      verifyAlgorithm(mutant.algorithm);
      tally.escaped.push(`${mutant.story}, which fails on ${JSON.stringify(shape)}`);
    } catch (error) {
      if (error.name !== 'VerificationError') throw error;
    }
  }
  return tally;
}
