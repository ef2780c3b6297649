import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BUILT_IN_ALGORITHMS } from '../../../src/ucg/algorithms/index.js';
import { COLLECTIVE_TRAITS } from '../../../src/ucg/collectives.js';
import { attrSettings } from '../../../src/ucg/selection/attr.js';
import { errorOf } from './support.js';

/** Any collective, from figures that one rank can get wrong. */
function call(world, collective, { Type, count, root, op }) {
  const [own, all] = [new Type(count), new Type(count * world.size)];
  const counts = new Array(world.size).fill(count);
  const rooted = world.rank === root ? { root, counts } : { root };
  return {
    allreduce: () => world.allreduce(own, all, { op }),
    reduce: () => world.reduce(own, all, { op, root }),
    scan: () => world.scan(own, all, { op }),
    exscan: () => world.exscan(own, all, { op }),
    reducescatter: () => world.reduceScatter(all, own, { op }),
    bcast: () => world.bcast(own, { root }),
    allgatherv: () => world.allgatherv(own, all, { counts }),
    gatherv: () => world.gatherv(own, all, rooted),
    scatterv: () => world.scatterv(all, own, rooted),
    alltoallv: () => world.alltoall(all, new Type(all.length)),
  }[collective]();
}

test.each(BUILT_IN_ALGORITHMS.filter(({ collective }) => collective !== 'barrier'))(
  '$collective $id catches any one rank that is wrong in any one way',
  async ({ collective, id }) => {
    const { rooted, reduces } = COLLECTIVE_TRAITS[collective];
    const env = id ? { [attrSettings[collective].name]: `I:${id}` } : { OMPI_MCA_coll: '^ucg' };
    const slips = [
      ...[0, 1, 9].map((count) => ['count', { count }]),
      ['element type', { Type: Float32Array }],
      ...(rooted ? [['root', { root: 1 }]] : []),
      ...(reduces ? [['operation', { op: 'min' }]] : []),
    ];
    const cases = fc.record({
      count: fc.constantFrom(0, 8),
      slip: fc.constantFrom(...slips),
      culprit: fc.nat(7),
      seed: fc.nat(),
    });
    const property = fc.asyncProperty(cases, async ({ count, slip, culprit, seed }) => {
      const [aspect, change] = slip;
      fc.pre(change.count !== count);
      const right = { Type: Int32Array, count, root: 0, op: 'sum' };
      const error = await errorOf({ nodes: 2, ppn: 4, env, seed, log() {} }, (world) =>
        call(world, collective, world.rank === culprit ? { ...right, ...change } : right),
      );
      expect(error.message).toContain(`disagree on the ${aspect} in collective call 1`);
      expect(error.ranks).toContain(culprit);
    });
    await fc.assert(property, { seed: id, numRuns: 12 });
  },
);
