import { simulate } from '../../../src/lab/index.js';
import { runRanks } from '../../../src/testing/index.js';

const ELEMENT_BYTES = 4;

/** One call of `count` elements: the whole vector, or one rank's block. */
function call(world, collective, count) {
  const vector = (blocks = 1) => new Int32Array(count * blocks);
  const [one, all, counts] = [vector(), vector(world.size), Array(world.size).fill(count)];
  const atRoot = world.rank === 0 ? all : null;
  return {
    barrier: () => world.barrier(),
    bcast: () => world.bcast(one),
    allreduce: () => world.allreduce(one, vector()),
    reduce: () => world.reduce(one, vector()),
    scan: () => world.scan(one, vector()),
    exscan: () => world.exscan(one, vector()),
    reducescatter: () => world.reduceScatter(all, one, { counts }),
    allgatherv: () => world.allgatherv(one, all, { counts }),
    gatherv: () => world.gatherv(one, atRoot, { counts }),
    scatterv: () => world.scatterv(atRoot, one, { counts }),
    alltoallv: () =>
      world.alltoallv(all, vector(world.size), { sendcounts: counts, recvcounts: counts }),
    allgather: () => world.allgather(one, all),
    gather: () => world.gather(one, atRoot),
    scatter: () => world.scatter(atRoot, one),
    alltoall: () => world.alltoall(all, vector(world.size)),
  }[collective]();
}

/** The time of a program that makes one call, and what the simulator says of that call. */
export async function bothTimes({ collective, algorithm, bytes, algorithms, ...cluster }) {
  const policy = { version: 2, rules: [{ collective, algorithm }] };
  const predicted = simulate({ ...cluster, collective, algorithm, algorithms, bytes });
  const { timeUs, trace } = await runRanks(
    { ...cluster, algorithms, policy, strict: true },
    (world) => call(world, collective, bytes / ELEMENT_BYTES),
  );
  return { timeUs, messages: trace.messages.length, predicted };
}
