import { PROC_NULL } from 'ucg-emu';
import type exercise from './exercise.js';

const step: typeof exercise = async (world, rows, update) => {
  const height = rows.length - 2;
  const above = world.rank > 0 ? world.rank - 1 : PROC_NULL;
  const below = world.rank < world.size - 1 ? world.rank + 1 : PROC_NULL;

  const swapping = Promise.all([
    world.sendrecv(rows[height], rows[0], { dest: below, source: above }),
    world.sendrecv(rows[1], rows[height + 1], { dest: above, source: below }),
  ]);
  await update(2, height - 1);
  await swapping;
  await update(1, 1);
  await update(height, height);
};

export default step;
