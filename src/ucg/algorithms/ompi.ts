import type { Algorithm } from '../algorithm.js';
import type { CallName } from '../collectives.js';
import { ompiBruckAllgather } from './allgatherv/ompi-bruck.js';
import { ompiDefaultAllgather } from './allgatherv/ompi-default.js';
import { ompiLinearAllgather } from './allgatherv/ompi-linear.js';
import { ompiNeighborAllgather } from './allgatherv/ompi-neighbor.js';
import { ompiRecursiveDoublingAllgather } from './allgatherv/ompi-recursive-doubling.js';
import { ompiRingAllgather } from './allgatherv/ompi-ring.js';
import { ompiTwoProcAllgather } from './allgatherv/ompi-two-proc.js';
import { ompiBasicLinearAllreduce } from './allreduce/ompi-basic-linear.js';
import { ompiNonoverlappingAllreduce } from './allreduce/ompi-nonoverlapping.js';
import { ompiRabenseifnerAllreduce } from './allreduce/ompi-rabenseifner.js';
import { ompiRecursiveDoublingAllreduce } from './allreduce/ompi-recursive-doubling.js';
import { ompiRingAllreduce } from './allreduce/ompi-ring.js';
import { ompiSegmentedRingAllreduce } from './allreduce/ompi-segmented-ring.js';
import { ompiLinearSyncAlltoall } from './alltoallv/ompi-linear-sync.js';
import { ompiLinearAlltoall } from './alltoallv/ompi-linear.js';
import { ompiModifiedBruckAlltoall } from './alltoallv/ompi-modified-bruck.js';
import { ompiPairwiseAlltoall } from './alltoallv/ompi-pairwise.js';
import { ompiTwoProcAlltoall } from './alltoallv/ompi-two-proc.js';
import { ompiBruckBarrier } from './barrier/ompi-bruck.js';
import { ompiDoubleRingBarrier } from './barrier/ompi-double-ring.js';
import { ompiLinearBarrier } from './barrier/ompi-linear.js';
import { ompiRecursiveDoublingBarrier } from './barrier/ompi-recursive-doubling.js';
import { ompiTreeBarrier } from './barrier/ompi-tree.js';
import { ompiTwoProcBarrier } from './barrier/ompi-two-proc.js';
import { ompiButterflyReduceScatter } from './reducescatter/ompi-butterfly.js';
import { ompiNonOverlappingReduceScatter } from './reducescatter/ompi-non-overlapping.js';
import { ompiRecursiveHalvingReduceScatter } from './reducescatter/ompi-recursive-halving.js';
import { ompiRingReduceScatter } from './reducescatter/ompi-ring.js';
import { TUNED_ROOTED } from './ompi-rooted.js';

/** Each call's algorithms in Open MPI's order: its id is the place here, counted from 1. */
export const TUNED: { readonly [Name in CallName]?: readonly Algorithm[] } = {
  allreduce: [
    ompiBasicLinearAllreduce,
    ompiNonoverlappingAllreduce,
    ompiRecursiveDoublingAllreduce,
    ompiRingAllreduce,
    ompiSegmentedRingAllreduce,
    ompiRabenseifnerAllreduce,
  ],
  barrier: [
    ompiLinearBarrier,
    ompiDoubleRingBarrier,
    ompiRecursiveDoublingBarrier,
    ompiBruckBarrier,
    ompiTwoProcBarrier,
    ompiTreeBarrier,
  ],
  allgather: [
    ompiLinearAllgather,
    ompiBruckAllgather,
    ompiRecursiveDoublingAllgather,
    ompiRingAllgather,
    ompiNeighborAllgather,
    ompiTwoProcAllgather,
  ],
  allgatherv: [
    ompiDefaultAllgather,
    ompiBruckAllgather,
    ompiRingAllgather,
    ompiNeighborAllgather,
    ompiTwoProcAllgather,
  ],
  alltoall: [
    ompiLinearAlltoall,
    ompiPairwiseAlltoall,
    ompiModifiedBruckAlltoall,
    ompiLinearSyncAlltoall,
    ompiTwoProcAlltoall,
  ],
  reducescatter: [
    ompiNonOverlappingReduceScatter,
    ompiRecursiveHalvingReduceScatter,
    ompiRingReduceScatter,
    ompiButterflyReduceScatter,
  ],
  ...TUNED_ROOTED,
};

export const OMPI_ALGORITHMS: ReadonlySet<Algorithm> = new Set(Object.values(TUNED).flat());

/** By Open MPI's own id, or by its name, with or without our `ompi-`. */
export function tunedAlgorithm(call: CallName, idOrName: number | string): Algorithm | undefined {
  if (typeof idOrName === 'number') return TUNED[call]?.[idOrName - 1];
  const plain = idOrName.toLowerCase().replaceAll('_', '-');
  return TUNED[call]?.find(({ name }) => name === plain || name === `ompi-${plain}`);
}
