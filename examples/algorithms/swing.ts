import {
  commutativeOperation,
  defineAlgorithm,
  neighbors,
  powerOfTwoGroupSize,
  recv,
  reduce,
  send,
} from 'ucg-emu';

/**
 * Swing allreduce for short data (De Sensi, Bonato, Saam and Hoefler, NSDI 2024). As in recursive
 * doubling, each step doubles the ranks that a total covers. But the partner swings from one side
 * to the other, at 1, -1, 3, -5, 11, ... places, so on a torus the messages cross fewer links.
 * Cost: log2(p)·(α + n·β + n·γ)
 */
export const swing = defineAlgorithm({
  collective: 'allreduce',
  id: 101,
  name: 'swing',
  requires: [commutativeOperation, powerOfTwoGroupSize],
  // Each rank brackets the sum in its own way, so floats may differ in their last bits.
  reproducible: false,
  *steps({ group, data, scratch }) {
    const incoming = scratch(data.count);
    for (let covered = 1, places = 1; covered < group.size; covered *= 2) {
      const { left, right } = neighbors(group, places);
      const partner = group.rank % 2 === 0 ? right : left;
      yield [send(partner, data), recv(partner, incoming)];
      yield reduce(incoming, data);
      places = 1 - 2 * places;
    }
  },
});
