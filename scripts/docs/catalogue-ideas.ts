// Which algorithms of the two libraries rest on the same idea.
import type { Collective } from '../../src/ucg/collectives.js';

/** An idea, then the names of the algorithms that have it. */
type Idea = readonly [idea: string, ...names: string[]];

const LEADERS: readonly Idea[] = [
  ['Doubling among node leaders', 'node-doubling-binomial', 'node-doubling-knomial'],
  ['The same, by way of socket leaders', 'socket-doubling-binomial', 'socket-doubling-knomial'],
  ['Trees over leaders', 'node-knomial', 'socket-knomial'],
];

const DOUBLING: Idea = ['Recursive doubling', 'recursive-doubling', 'ompi-recursive-doubling'];

const SCANS: readonly Idea[] = [
  ['A chain', 'basic'],
  ['Recursive doubling', 'recursive-doubling'],
];

export const IDEAS: Readonly<Record<Collective, readonly Idea[]>> = {
  allreduce: [
    ['All through rank 0', 'basic', 'ompi-basic-linear'],
    ['A reduce, then a broadcast', 'ompi-nonoverlapping'],
    DOUBLING,
    ['A ring', 'ring', 'ompi-ring'],
    ['A ring, in segments', 'ompi-segmented-ring'],
    ['Halving, then doubling', 'rabenseifner', 'ompi-rabenseifner'],
    ['Halving inside a node or socket', 'node-rabenseifner', 'socket-rabenseifner'],
    ...LEADERS,
  ],
  bcast: [
    ['The root sends to all', 'basic', 'ompi-basic-linear'],
    ['One chain', 'ring', 'ompi-pipeline'],
    ['Several chains', 'ompi-chain'],
    ['A binary tree', 'ompi-binary-tree'],
    ['Half down each side of a binary tree', 'ompi-split-binary-tree'],
    ['A binomial tree', 'binomial', 'ompi-binomial'],
    ['A k-nomial tree', 'knomial', 'ompi-knomial'],
    ['A scatter, then a ring', 'van-de-geijn', 'ompi-scatter-allgather-ring'],
    ['A scatter, then doubling', 'ompi-scatter-allgather'],
    ['Trees over leaders', 'node-binomial', 'node-knomial-binomial', 'node-knomial'],
  ],
  barrier: [
    ['All through rank 0', 'basic', 'ompi-linear'],
    ['A token around a ring', 'ompi-double-ring'],
    DOUBLING,
    ['Dissemination', 'ompi-bruck'],
    ['A binomial tree', 'ompi-tree'],
    ['One swap', 'ompi-two-proc'],
    ...LEADERS,
  ],
  scatterv: [
    ['One block after another', 'basic', 'ompi-basic-linear'],
    ['Several blocks at once', 'linear', 'ompi-linear-nb'],
    ['A tree', 'knomial', 'ompi-binomial'],
  ],
  allgatherv: [
    ['A gather, then a broadcast', 'basic', 'ompi-linear', 'ompi-default'],
    ['Each sends to all', 'linear'],
    ['A ring', 'ring', 'ompi-ring'],
    ['A ring, both ways', 'ring-hpl'],
    ['Neighbor exchange', 'neighbor-exchange', 'ompi-neighbor'],
    ["Bruck's doubling runs", 'bruck', 'ompi-bruck'],
    ['Recursive doubling', 'ompi-recursive-doubling'],
    ['One swap', 'ompi-two-proc'],
  ],
  gatherv: [
    ['One block after another', 'basic', 'ompi-basic-linear'],
    ['All blocks at once', 'linear'],
    ['By invitation', 'ompi-linear-sync'],
    ['A binomial tree', 'ompi-binomial'],
  ],
  reduce: [
    ['All send to the root', 'basic', 'ompi-linear'],
    ['One chain', 'ompi-pipeline'],
    ['Several chains', 'ompi-chain'],
    ['A binary tree', 'ompi-binary'],
    ['A binary tree in rank order', 'ompi-in-order-binary'],
    ['A binomial or k-nomial tree', 'knomial', 'ompi-binomial'],
    ['Halving, then a gather', 'ompi-rabenseifner'],
  ],
  alltoallv: [
    ['All blocks at once', 'basic', 'ompi-linear'],
    ['A few blocks at once', 'ompi-linear-sync'],
    ['One partner a step', 'pairwise', 'ompi-pairwise'],
    ["Bruck's shared hops", 'ompi-modified-bruck'],
    ['One swap', 'ompi-two-proc'],
  ],
  reducescatter: [
    ['A reduce, then a scatter', 'basic', 'ompi-non-overlapping'],
    ['A ring', 'ring', 'ompi-ring'],
    ['Recursive halving', 'ompi-recursive-halving'],
    ['Halving in rank order', 'ompi-butterfly'],
  ],
  scan: SCANS,
  exscan: SCANS,
};
