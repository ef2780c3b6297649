import type { Algorithm } from '../algorithm.js';
import { basicAllreduce } from './allreduce/basic.js';
import { recursiveDoublingAllreduce } from './allreduce/recursive-doubling.js';
import { nodeDoublingBinomialAllreduce } from './allreduce/node-doubling-binomial.js';
import { socketDoublingBinomialAllreduce } from './allreduce/socket-doubling-binomial.js';
import { ringAllreduce } from './allreduce/ring.js';
import { nodeDoublingKnomialAllreduce } from './allreduce/node-doubling-knomial.js';
import { socketDoublingKnomialAllreduce } from './allreduce/socket-doubling-knomial.js';
import { nodeKnomialAllreduce } from './allreduce/node-knomial.js';
import { socketKnomialAllreduce } from './allreduce/socket-knomial.js';
import { rabenseifnerAllreduce } from './allreduce/rabenseifner.js';
import { nodeRabenseifnerAllreduce } from './allreduce/node-rabenseifner.js';
import { socketRabenseifnerAllreduce } from './allreduce/socket-rabenseifner.js';
import { basicBcast } from './bcast/basic.js';
import { binomialBcast } from './bcast/binomial.js';
import { nodeBinomialBcast } from './bcast/node-binomial.js';
import { nodeKnomialBinomialBcast } from './bcast/node-knomial-binomial.js';
import { nodeKnomialBcast } from './bcast/node-knomial.js';
import { ringBcast } from './bcast/ring.js';
import { vanDeGeijnBcast } from './bcast/van-de-geijn.js';
import { knomialBcast } from './bcast/knomial.js';
import { basicBarrier } from './barrier/basic.js';
import { recursiveDoublingBarrier } from './barrier/recursive-doubling.js';
import { nodeDoublingBinomialBarrier } from './barrier/node-doubling-binomial.js';
import { socketDoublingBinomialBarrier } from './barrier/socket-doubling-binomial.js';
import { nodeDoublingKnomialBarrier } from './barrier/node-doubling-knomial.js';
import { socketDoublingKnomialBarrier } from './barrier/socket-doubling-knomial.js';
import { nodeKnomialBarrier } from './barrier/node-knomial.js';
import { socketKnomialBarrier } from './barrier/socket-knomial.js';
import { basicScatterv } from './scatterv/basic.js';
import { linearScatterv } from './scatterv/linear.js';
import { knomialScatterv } from './scatterv/knomial.js';
import { basicAllgatherv } from './allgatherv/basic.js';
import { neighborExchangeAllgatherv } from './allgatherv/neighbor-exchange.js';
import { ringAllgatherv } from './allgatherv/ring.js';
import { ringHplAllgatherv } from './allgatherv/ring-hpl.js';
import { linearAllgatherv } from './allgatherv/linear.js';
import { bruckAllgatherv } from './allgatherv/bruck.js';
import { basicGatherv } from './gatherv/basic.js';
import { linearGatherv } from './gatherv/linear.js';
import { basicReduce } from './reduce/basic.js';
import { knomialReduce } from './reduce/knomial.js';
import { basicAlltoallv } from './alltoallv/basic.js';
import { pairwiseAlltoallv } from './alltoallv/pairwise.js';
import { basicReduceScatter } from './reducescatter/basic.js';
import { ringReducescatter } from './reducescatter/ring.js';
import { basicScan } from './scan/basic.js';
import { recursiveDoublingScan } from './scan/recursive-doubling.js';
import { basicExscan } from './exscan/basic.js';
import { recursiveDoublingExscan } from './exscan/recursive-doubling.js';
import { OMPI_ALGORITHMS } from './ompi.js';

export const BUILT_IN_ALGORITHMS: readonly Algorithm[] = [
  basicAllreduce,
  recursiveDoublingAllreduce,
  nodeDoublingBinomialAllreduce,
  socketDoublingBinomialAllreduce,
  ringAllreduce,
  nodeDoublingKnomialAllreduce,
  socketDoublingKnomialAllreduce,
  nodeKnomialAllreduce,
  socketKnomialAllreduce,
  rabenseifnerAllreduce,
  nodeRabenseifnerAllreduce,
  socketRabenseifnerAllreduce,
  basicBcast,
  binomialBcast,
  nodeBinomialBcast,
  nodeKnomialBinomialBcast,
  nodeKnomialBcast,
  ringBcast,
  vanDeGeijnBcast,
  knomialBcast,
  basicBarrier,
  recursiveDoublingBarrier,
  nodeDoublingBinomialBarrier,
  socketDoublingBinomialBarrier,
  nodeDoublingKnomialBarrier,
  socketDoublingKnomialBarrier,
  nodeKnomialBarrier,
  socketKnomialBarrier,
  basicScatterv,
  linearScatterv,
  knomialScatterv,
  basicAllgatherv,
  neighborExchangeAllgatherv,
  ringAllgatherv,
  ringHplAllgatherv,
  linearAllgatherv,
  bruckAllgatherv,
  basicGatherv,
  linearGatherv,
  basicReduce,
  knomialReduce,
  basicAlltoallv,
  pairwiseAlltoallv,
  basicReduceScatter,
  ringReducescatter,
  basicScan,
  recursiveDoublingScan,
  basicExscan,
  recursiveDoublingExscan,
  ...OMPI_ALGORITHMS,
];
