import { INK, LEVEL_STYLES, MUTED, PANEL, PAPER } from '../../drawing/palette.js';
import { formatBytes } from '../../drawing/units.js';
import type { TraceModel } from './model.js';
import { TEXT_SIZE, widthOf, type Pen } from './pen.js';
import type { Measure, Traffic } from './traffic.js';

/** The room for rank numbers, above the cells and to their left. */
export const MATRIX_MARGIN = 28;
const FAINTEST = 0.2;

/** A square picture of what each rank, down the side, sent to each rank, along the top. */
export function drawMatrix(
  pen: Pen,
  { ranks, topology }: TraceModel,
  { pairs }: Traffic,
  measure: Measure,
  size: number,
): void {
  const cell = (size - MATRIX_MARGIN) / ranks;
  const edge = (rank: number): number => MATRIX_MARGIN + rank * cell;
  const side = cell > 8 ? cell - 1 : Math.max(cell, 1);
  const amounts = pairs[measure];
  const most = amounts.reduce((a, b) => Math.max(a, b), 1);
  pen.rect(MATRIX_MARGIN, MATRIX_MARGIN, size - MATRIX_MARGIN, size - MATRIX_MARGIN, PANEL);
  amounts.forEach((amount, at) => {
    if (pairs.messages[at] === 0) return;
    const [from, to] = [Math.floor(at / ranks), at % ranks];
    const { colour } = LEVEL_STYLES[topology.levelBetween(from, to)];
    const strength = FAINTEST + ((1 - FAINTEST) * amount) / most;
    pen.rect(edge(to), edge(from), side, side, colour, strength);
    const label = measure === 'bytes' ? formatBytes(amount) : String(amount);
    if (cell < 1.5 * TEXT_SIZE || widthOf(label) > cell) return;
    pen.text(edge(to + 0.5), edge(from + 0.5), label, strength > 0.75 ? PAPER : INK, 'middle');
  });

  const every = 2 ** Math.max(0, Math.ceil(Math.log2((widthOf(String(ranks - 1)) + 7) / cell)));
  for (let rank = 0; rank < ranks; rank++) {
    if (rank % every === 0) {
      pen.text(MATRIX_MARGIN - 4, edge(rank + 0.5), String(rank), MUTED, 'end');
      pen.text(edge(rank + 0.5), MATRIX_MARGIN - 9, String(rank), MUTED, 'middle');
    }
    if (rank > 0 && cell >= 3 && topology.nodeOf(rank) !== topology.nodeOf(rank - 1)) {
      pen.rect(MATRIX_MARGIN, edge(rank) - 1, size - MATRIX_MARGIN, 1, MUTED, 0.5);
      pen.rect(edge(rank) - 1, MATRIX_MARGIN, 1, size - MATRIX_MARGIN, MUTED, 0.5);
    }
  }
}
