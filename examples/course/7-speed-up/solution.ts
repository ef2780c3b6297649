import type exercise from './exercise.js';

const total: typeof exercise = async (world, job) => {
  let sum = 0;
  // Dealt out like cards, no rank has two pieces more than another.
  for (let piece = world.rank; piece < job.pieces; piece += world.size) {
    sum += await job.analyse(await job.read(piece));
  }
  return world.allreduceValue(sum);
};

export default total;
