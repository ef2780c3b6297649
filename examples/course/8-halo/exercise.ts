// One step of a stencil on a grid that is cut into strips. It is right, but the ranks do nothing
// while their rows travel. Hide that time behind the work.
//
//   npx ucg course check 8
import { PROC_NULL, type Communicator } from 'ucg-emu';

/**
 * @param rows this rank's rows, two or more, between its halos: `rows[0]` is for the last row of the
 *   rank above, and the last entry for the first row of the rank below
 * @param update works out the next values of rows `first` to `last`, each from itself and the rows
 *   on both sides. It changes none of `rows`.
 */
export default async function step(
  world: Communicator,
  rows: Float64Array[],
  update: (first: number, last: number) => Promise<void>,
): Promise<void> {
  const height = rows.length - 2;
  const above = world.rank > 0 ? world.rank - 1 : PROC_NULL;
  const below = world.rank < world.size - 1 ? world.rank + 1 : PROC_NULL;

  await world.sendrecv(rows[height], rows[0], { dest: below, source: above });
  await world.sendrecv(rows[1], rows[height + 1], { dest: above, source: below });
  await update(1, height);
}
