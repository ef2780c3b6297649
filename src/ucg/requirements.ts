import type { Collective } from './collectives.js';
import type { ParameterValues } from './parameters.js';
import { floorPowerOfTwo, isPowerOfTwo } from './patterns/hypercube.js';
import type { Layout } from './topology.js';

/** What selection knows about a call: only facts that are the same on every rank. */
export interface Situation extends Layout {
  readonly collective: Collective;
  /** The message size that rules are matched against. */
  readonly bytes: number;
  /** The elements of the data; for a vector collective, of the mean block if all ranks know it. */
  readonly count: number;
  readonly commutative: boolean;
  /** Whether every rank knows that the blocks are all of one length. */
  readonly equalBlocks?: boolean;
  /** The call is allgather, alltoall, gather or scatter, and `bytes` is one block. */
  readonly regular?: boolean;
  readonly elementSize?: number;
  /** The sum of the blocks, if they differ. Otherwise it is `ranks` times `bytes`. */
  readonly totalBytes?: number;
}

/** A condition for an algorithm to run. It carries the words that explain a fallback. */
export interface Requirement {
  /** Completes the sentence "The algorithm needs ...". */
  readonly needs: string;
  holds(situation: Situation, parameters?: ParameterValues): boolean;
}

export const commutativeOperation: Requirement = {
  needs: 'a commutative operation',
  holds: ({ commutative }) => commutative,
};

export const knownSockets: Requirement = {
  needs: 'ranks bound to sockets',
  holds: ({ socketsKnown }) => socketsKnown,
};

export const countAtLeastGroupSize: Requirement = {
  needs: 'at least as many elements as ranks',
  holds: ({ count, ranks }) => count >= ranks,
};

export const evenlyFilledNodes: Requirement = {
  needs: 'the same number of ranks, above 1, on every node',
  holds: ({ evenNodes, ppn }) => evenNodes && ppn > 1,
};

export const evenlyFilledSockets: Requirement = {
  needs: 'the same number of ranks on every socket in use',
  holds: ({ ranksPerSocket }) => ranksPerSocket !== undefined,
};

export const countDivisibleByPpn: Requirement = {
  needs: 'an element count divisible by the ranks per node',
  holds: ({ count, ppn }) => count % ppn === 0,
};

export const severalRanksPerSocket: Requirement = {
  needs: 'more than one rank on a socket',
  holds: ({ ranksPerSocket = 0 }) => ranksPerSocket > 1,
};

export const powerOfTwoGroupSize: Requirement = {
  needs: 'a power of two of ranks',
  holds: ({ ranks }) => isPowerOfTwo(ranks),
};

export const equalBlocks: Requirement = {
  needs: 'blocks that every rank knows to be of one length',
  holds: (situation) => situation.equalBlocks === true,
};

export const evenGroupSize: Requirement = {
  needs: 'an even number of ranks',
  holds: ({ ranks }) => ranks % 2 === 0,
};

export const twoRanks: Requirement = {
  needs: 'exactly two ranks',
  holds: ({ ranks }) => ranks === 2,
};

export const countAtLeastCubeSize: Requirement = {
  needs: 'as many elements as the largest power of two within the rank count',
  holds: ({ count, ranks }) => count >= floorPowerOfTwo(ranks),
};
