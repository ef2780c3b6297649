// What users write algorithms and policies with. It also runs in a browser.
export { defineAlgorithm, type Algorithm, type AlgorithmDefinition } from './algorithm.js';
export type { Blocks, Collective, Contexts } from './collectives.js';
export { groupOf, type Group } from './group.js';
export { evenBlocks } from './patterns/blocks.js';
export { hypercube } from './patterns/hypercube.js';
export { knomialTree } from './patterns/knomial-tree.js';
export { neighbors, otherRanks } from './patterns/ring.js';
export { halvingAndDoubling } from './phases/halving-doubling.js';
export { recursiveDoubling } from './phases/recursive-doubling.js';
export { ringAllgather, ringReduceScatter } from './phases/ring.js';
export { fanIn, fanOut } from './phases/trees.js';
export type { Region } from './region.js';
export {
  commutativeOperation,
  countAtLeastGroupSize,
  equalBlocks,
  evenGroupSize,
  evenlyFilledNodes,
  evenlyFilledSockets,
  knownSockets,
  powerOfTwoGroupSize,
  type Requirement,
  type Situation,
} from './requirements.js';
export type { Policy } from './selection/policy.js';
export { selectAlgorithm, type SelectionQuery } from './selection/select-algorithm.js';
export {
  copy,
  phase,
  recv,
  recvValues,
  reduce,
  send,
  sendValues,
  sideBySide,
  start,
  wait,
  type Steps,
  type Transfer,
} from './steps.js';
