export { IN_PLACE } from './mpi/arguments.js';
export type { Communicator } from './mpi/communicator.js';
export { ANY_SOURCE, ANY_TAG } from './mpi/envelope.js';
export type { MessageStatus } from './mpi/message.js';
export type { PersistentCollective } from './mpi/persistent.js';
export { init, type InitOptions } from './mpi/init.js';
export type { TypedArray } from './ucg/data/element-types.js';
export type { Operation, UserOperation } from './ucg/data/operations.js';
export { defineAlgorithm, type Algorithm, type AlgorithmDefinition } from './ucg/algorithm.js';
export type { Blocks, Collective, Contexts } from './ucg/collectives.js';
export { groupOf, type Group } from './ucg/group.js';
export { evenBlocks } from './ucg/patterns/blocks.js';
export { hypercube } from './ucg/patterns/hypercube.js';
export { knomialTree } from './ucg/patterns/knomial-tree.js';
export { neighbors, otherRanks } from './ucg/patterns/ring.js';
export { halvingAndDoubling } from './ucg/phases/halving-doubling.js';
export { recursiveDoubling } from './ucg/phases/recursive-doubling.js';
export { ringAllgather, ringReduceScatter } from './ucg/phases/ring.js';
export { fanIn, fanOut } from './ucg/phases/trees.js';
export type { Region } from './ucg/region.js';
export {
  commutativeOperation,
  countAtLeastGroupSize,
  evenGroupSize,
  evenlyFilledNodes,
  evenlyFilledSockets,
  knownSockets,
  type Requirement,
  type Situation,
} from './ucg/requirements.js';
export type { Policy } from './ucg/selection/policy.js';
export { selectAlgorithm, type SelectionQuery } from './ucg/selection/select-algorithm.js';
export {
  copy,
  phase,
  recv,
  recvValues,
  reduce,
  send,
  sendValues,
  type Steps,
  type Transfer,
} from './ucg/steps.js';
export { UcxError } from './ucs/errors.js';
