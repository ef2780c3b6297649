// A strand is one line of a rank's steps. The algorithm's own is strand 0, and `sideBySide` starts
// more. A message goes from a strand to the strand of the same number on the other rank.

export const MAIN_STRAND = 0;
export const MOST_SIDE_BY_SIDE = 31;

/** The number follows from the place in the list alone, so that all ranks arrive at the same. */
export function strandNumber(parent: number, place: number): number {
  if (place >= MOST_SIDE_BY_SIDE) {
    throw new Error(`it runs more than ${MOST_SIDE_BY_SIDE} schedules side by side`);
  }
  if (parent > MOST_SIDE_BY_SIDE) throw new Error('it nests sideBySide more than two deep');
  return parent * MOST_SIDE_BY_SIDE + place + 1;
}
