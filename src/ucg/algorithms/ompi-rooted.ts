import { ompiBasicLinearBcast } from './bcast/ompi-basic-linear.js';
import { ompiBinaryTreeBcast } from './bcast/ompi-binary-tree.js';
import { ompiBinomialBcast } from './bcast/ompi-binomial.js';
import { ompiChainBcast } from './bcast/ompi-chain.js';
import { ompiKnomialBcast } from './bcast/ompi-knomial.js';
import { ompiPipelineBcast } from './bcast/ompi-pipeline.js';
import { ompiScatterAllgatherRingBcast } from './bcast/ompi-scatter-allgather-ring.js';
import { ompiScatterAllgatherBcast } from './bcast/ompi-scatter-allgather.js';
import { ompiSplitBinaryTreeBcast } from './bcast/ompi-split-binary-tree.js';
import { ompiBasicLinearGather } from './gatherv/ompi-basic-linear.js';
import { ompiBinomialGather } from './gatherv/ompi-binomial.js';
import { ompiLinearSyncGather } from './gatherv/ompi-linear-sync.js';
import { ompiBinaryReduce } from './reduce/ompi-binary.js';
import { ompiBinomialReduce } from './reduce/ompi-binomial.js';
import { ompiChainReduce } from './reduce/ompi-chain.js';
import { ompiInOrderBinaryReduce } from './reduce/ompi-in-order-binary.js';
import { ompiLinearReduce } from './reduce/ompi-linear.js';
import { ompiPipelineReduce } from './reduce/ompi-pipeline.js';
import { ompiRabenseifnerReduce } from './reduce/ompi-rabenseifner.js';
import { ompiBasicLinearScatter } from './scatterv/ompi-basic-linear.js';
import { ompiBinomialScatter } from './scatterv/ompi-binomial.js';
import { ompiLinearNbScatter } from './scatterv/ompi-linear-nb.js';

/** The part of `TUNED` that Open MPI's other algorithms are made of. */
export const TUNED_ROOTED = {
  bcast: [
    ompiBasicLinearBcast,
    ompiChainBcast,
    ompiPipelineBcast,
    ompiSplitBinaryTreeBcast,
    ompiBinaryTreeBcast,
    ompiBinomialBcast,
    ompiKnomialBcast,
    ompiScatterAllgatherBcast,
    ompiScatterAllgatherRingBcast,
  ],
  reduce: [
    ompiLinearReduce,
    ompiChainReduce,
    ompiPipelineReduce,
    ompiBinaryReduce,
    ompiBinomialReduce,
    ompiInOrderBinaryReduce,
    ompiRabenseifnerReduce,
  ],
  gather: [ompiBasicLinearGather, ompiBinomialGather, ompiLinearSyncGather],
  scatter: [ompiBasicLinearScatter, ompiBinomialScatter, ompiLinearNbScatter],
};
