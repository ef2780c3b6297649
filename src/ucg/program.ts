import type { Algorithm } from './algorithm.js';
import { OMPI_ALGORITHMS } from './algorithms/ompi.js';
import type { BlockLayout, Call } from './call.js';
import type { BaseContext, Blocks, Collective, Contexts } from './collectives.js';
import { Group } from './group.js';
import { parameterValues } from './parameters.js';
import { wrap } from './patterns/ring.js';
import { Region, wholeOf, type Memory } from './region.js';
import { copy, type Copy, type Steps } from './steps.js';
import type { Hierarchy, Topology } from './topology.js';
import type { Tuning } from './tuning.js';

export const INPUT = 0;
export const OUTPUT = 1;

/** Where a call runs, and with which settings. */
export interface Surroundings {
  readonly topology: Topology;
  readonly tuning: Tuning;
}

/**
 * What one rank does in one call. The executor, the verifier, the simulator and the viewer are
 * four interpreters of it.
 *
 * The input is the caller's send buffer and the output its receive buffer. In place, the data
 * starts in the output and the input is empty; only scatterv's root keeps it in the input.
 */
export class RankProgram {
  /** Indexed by `Memory.index`. It grows as the steps ask for scratch space. */
  readonly memories: Memory[] = [];
  /** The local copy, if any, to make before the steps: it puts the rank's own data in place. */
  setup: Copy | undefined = undefined;
  readonly steps: Steps;

  constructor(
    algorithm: Algorithm,
    call: Call,
    readonly rank: number,
    { topology, tuning }: Surroundings,
  ) {
    const base: BaseContext = {
      group: new Group(rank, topology.layout.ranks),
      layout: topology.layout,
      tuning,
      elementSize: call.elementSize,
      commutative: call.commutative,
      parameters: parameterValues(algorithm, tuning.parameters),
      hierarchy: (): Hierarchy => topology.hierarchyOf(rank),
      scratch: (count: number): Region => this.allocate('scratch', count),
    };
    const context = Object.assign(base, ARRANGE[call.collective](this, call));
    this.steps = returnsAtOnce(algorithm, call) ? noSteps() : algorithm.steps(context);
  }

  allocate(kind: Memory['kind'], count: number): Region {
    const memory: Memory = { kind, index: this.memories.length, count };
    this.memories.push(memory);
    return wholeOf(memory);
  }
}

/** Open MPI sends nothing in a call without any elements, unless it is a barrier. */
function returnsAtOnce(algorithm: Algorithm, { collective, count, blocks }: Call): boolean {
  const isEmpty = (blocks?.total ?? count) === 0 && collective !== 'barrier';
  return isEmpty && OMPI_ALGORITHMS.has(algorithm);
}

function* noSteps(): Steps {}

type Arrange<C extends Collective> = (
  program: RankProgram,
  call: Call,
) => Omit<Contexts[C], keyof BaseContext>;

function userBuffers(program: RankProgram, input: number, output: number): [Region, Region] {
  return [program.allocate('input', input), program.allocate('output', output)];
}

function blocksOf({ memory }: Region, layout: BlockLayout): Blocks {
  const { counts, displs } = layout;
  const block = (index: number): Region => {
    const rank = wrap(index, counts.length);
    // An empty block's displacement may point anywhere.
    return new Region(memory, Math.min(displs[rank], layout.extent), counts[rank]);
  };
  block.packed = layout.packed;
  return block;
}

const unknownBlocks: Blocks = () => {
  throw new Error('only the root knows where the blocks are');
};

function knownBlocks({ collective, blocks }: Call): BlockLayout {
  if (blocks === undefined) throw new Error(`${collective} needs the counts of its blocks`);
  return blocks;
}

const reduceInOutput: Arrange<'allreduce'> = (program, { count, inPlace }) => {
  const [input, data] = userBuffers(program, inPlace ? 0 : count, count);
  if (!inPlace) program.setup = copy(input, data);
  return { data };
};

const gatherInOutput: Arrange<'allgatherv'> = (program, call) => {
  const blocks = knownBlocks(call);
  const [input, output] = userBuffers(program, call.inPlace ? 0 : call.count, blocks.extent);
  const block = blocksOf(output, blocks);
  if (!call.inPlace) program.setup = copy(input, block(program.rank));
  return { block };
};

function workingCopy(program: RankProgram, original: Region): Region {
  program.setup = copy(original, program.allocate('scratch', original.count));
  return program.setup.into;
}

/** For each collective, lays out a rank's buffers and names the parts that algorithms use. */
const ARRANGE: { readonly [C in Collective]: Arrange<C> } = {
  allreduce: reduceInOutput,
  scan: reduceInOutput,
  allgatherv: gatherInOutput,

  barrier: (program) => ({ data: userBuffers(program, 0, 0)[OUTPUT] }),

  bcast: (program, { count, root }) => ({ root, data: userBuffers(program, 0, count)[OUTPUT] }),

  reduce(program, call) {
    const { root, count } = call;
    if (program.rank === root) return { root, data: reduceInOutput(program, call).data };
    return { root, data: workingCopy(program, userBuffers(program, count, 0)[INPUT]) };
  },

  exscan(program, { count, inPlace }) {
    const [input, result] = userBuffers(program, inPlace ? 0 : count, count);
    return { data: workingCopy(program, inPlace ? result : input), result };
  },

  scatterv(program, call) {
    const { root, count, inPlace } = call;
    if (program.rank !== root) {
      return { root, data: userBuffers(program, 0, count)[OUTPUT], block: unknownBlocks };
    }
    const blocks = knownBlocks(call);
    const [input, output] = userBuffers(program, blocks.extent, inPlace ? 0 : count);
    const block = blocksOf(input, blocks);
    if (!inPlace) program.setup = copy(block(root), output);
    return { root, data: block(root), block };
  },

  gatherv(program, call) {
    const { root, count } = call;
    if (program.rank !== root) {
      return { root, data: userBuffers(program, count, 0)[INPUT], block: unknownBlocks };
    }
    const { block } = gatherInOutput(program, call);
    return { root, data: block(root), block };
  },

  alltoallv(program, call) {
    const blocks = knownBlocks(call);
    const { inPlace, sendBlocks = blocks } = call;
    const [input, output] = userBuffers(program, inPlace ? 0 : sendBlocks.extent, blocks.extent);
    const sendBlock = blocksOf(inPlace ? workingCopy(program, output) : input, sendBlocks);
    const recvBlock = blocksOf(output, blocks);
    if (!inPlace) program.setup = copy(sendBlock(program.rank), recvBlock(program.rank));
    return { sendBlock, recvBlock };
  },

  reducescatter(program, call) {
    const blocks = knownBlocks(call);
    const { inPlace, count } = call;
    const [input, output] = inPlace
      ? userBuffers(program, 0, blocks.extent)
      : userBuffers(program, blocks.extent, count);
    const data = workingCopy(program, inPlace ? output : input);
    return { data, block: blocksOf(data, blocks), result: output.slice(0, count) };
  },
};
