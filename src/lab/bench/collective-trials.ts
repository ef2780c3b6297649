import type { Communicator } from '../../mpi/communicator.js';
import type { CallName } from '../../ucg/collectives.js';
import type { NumberArray } from '../../ucg/data/element-types.js';
import { BENCH_TYPES, type MeasureRequest } from './requests.js';

/** One rank's side of a call that is to be timed. */
export interface Trial {
  run(): Promise<void>;
  /** What the call fills on this rank, if anything, and what belongs at each index. */
  readonly output?: NumberArray;
  expected?(index: number): number;
}

/** Small, so that sums over many ranks are exact in every type that is wide enough. */
function valueOf(rank: number, index: number): number {
  return 1 + ((rank + index) % 7);
}

function sumOver(ranks: number, index: number): number {
  let sum = 0;
  for (let rank = 0; rank < ranks; rank++) sum += valueOf(rank, index);
  return sum;
}

export function collectiveTrial(
  world: Communicator,
  collective: CallName,
  { bytes, type }: MeasureRequest,
): Trial {
  const { rank, size } = world;
  const count = Math.floor(bytes / BENCH_TYPES[type].BYTES_PER_ELEMENT);
  const room = (blocks: number): NumberArray => new BENCH_TYPES[type](blocks * count);
  const filled = (blocks: number): NumberArray => room(blocks).map((_, i) => valueOf(rank, i));
  const counts = new Array<number>(size).fill(count);
  const onRoot = (blocks: number): number => (rank === 0 ? blocks : 0);
  const gathered = (i: number): number => valueOf(Math.floor(i / count), i % count);
  const scattered = (i: number): number => valueOf(0, rank * count + i);
  const exchanged = (i: number): number =>
    valueOf(Math.floor(i / count), rank * count + (i % count));

  const trial = (
    sendBlocks: number,
    recvBlocks: number,
    call: (send: NumberArray, recv: NumberArray) => Promise<void>,
    expected: (index: number) => number,
  ): Trial => {
    const [send, output] = [filled(sendBlocks), room(recvBlocks)];
    return { run: () => call(send, output), output, expected };
  };

  const trials: Record<CallName, () => Trial> = {
    barrier: () => ({ run: () => world.barrier() }),
    bcast: () =>
      trial(
        onRoot(1),
        1 - onRoot(1),
        (send, recv) => world.bcast(rank === 0 ? send : recv),
        (i) => valueOf(0, i),
      ),
    allreduce: () => trial(1, 1, world.allreduce.bind(world), (i) => sumOver(size, i)),
    reduce: () => trial(1, onRoot(1), world.reduce.bind(world), (i) => sumOver(size, i)),
    scan: () => trial(1, 1, world.scan.bind(world), (i) => sumOver(rank + 1, i)),
    reducescatter: () =>
      trial(size, 1, world.reduceScatter.bind(world), (i) => sumOver(size, rank * count + i)),
    allgatherv: () =>
      trial(1, size, (send, recv) => world.allgatherv(send, recv, { counts }), gathered),
    gatherv: () =>
      trial(1, onRoot(size), (send, recv) => world.gatherv(send, recv, { counts }), gathered),
    scatterv: () =>
      trial(onRoot(size), 1, (send, recv) => world.scatterv(send, recv, { counts }), scattered),
    alltoallv: () =>
      trial(
        size,
        size,
        (send, recv) => world.alltoallv(send, recv, { sendcounts: counts, recvcounts: counts }),
        exchanged,
      ),
    exscan: () => trial(1, 1, world.exscan.bind(world), (i) => sumOver(rank, i)),
    allgather: () => trial(1, size, world.allgather.bind(world), gathered),
    alltoall: () => trial(size, size, world.alltoall.bind(world), exchanged),
    gather: () => trial(1, onRoot(size), world.gather.bind(world), gathered),
    scatter: () => trial(onRoot(size), 1, world.scatter.bind(world), scattered),
  };
  return trials[collective]();
}
