import type { CallName } from '../../ucg/collectives.js';
import type { Basis } from '../../ucg/selection/policy.js';
import { labelOf, type ChoiceSummary } from '../choice.js';
import { lossOf } from '../loss.js';

export interface GridPoint {
  readonly collective: CallName;
  readonly nodes: number;
  readonly ppn: number;
  readonly bytes: number;
}

export interface Timed extends ChoiceSummary {
  readonly timeUs: number;
  /** The time was measured for the library's own choice, which is only thought to be this one. */
  readonly isDefault?: boolean;
  /** With late or skewed ranks: the part of the time after the last of them has arrived. */
  readonly sinceLastArrivalUs?: number;
}

export interface ComparedCell extends GridPoint {
  /** With a trace: how many such calls the program made. */
  readonly calls?: number;
  readonly best: Timed;
  /** In the order of the comparison's `policies`. A loss of 0.25 is 25% slower than the best. */
  readonly choices: readonly (Timed & { readonly policy: string; readonly loss: number })[];
}

export interface PolicyScore {
  readonly name: string;
  /** With a trace, it is the loss of all the calls' time together. */
  readonly meanLoss: number;
  readonly worstLoss: number;
  readonly worstAt: GridPoint;
  /** With late or skewed ranks: the mean loss of the time since the last arrival. */
  readonly meanLossSinceLastArrival?: number;
  /** With a trace: the time of its calls, and how much less that is than under the default. */
  readonly totalUs?: number;
  readonly savedUs?: number;
}

export interface Comparison {
  /** Where the times come from. */
  readonly method: string;
  readonly basis?: Basis;
  readonly policies: readonly PolicyScore[];
  readonly cells: readonly ComparedCell[];
}

export function labelOfTimed(timed: Timed): string {
  return timed.isDefault ? 'default' : labelOf(timed);
}

/** @param column the policy's place among each cell's choices; the default's is 0 */
export function scoreOf(column: number, cells: readonly ComparedCell[]): PolicyScore {
  const isTraced = cells[0].calls !== undefined;
  const total = (timeOf: (cell: ComparedCell) => number): number =>
    cells.reduce((sum, cell) => sum + (cell.calls ?? 1) * timeOf(cell), 0);
  const overallLoss = (timeOf: (timed: Timed) => number): number => {
    const own = (cell: ComparedCell): number => timeOf(cell.choices[column]);
    const best = (cell: ComparedCell): number => timeOf(cell.best);
    if (isTraced) return lossOf(total(own), total(best));
    return total((cell) => lossOf(own(cell), best(cell))) / cells.length;
  };
  const lossIn = (cell: ComparedCell): number => cell.choices[column].loss;
  const worst = cells.reduce((found, cell) => (lossIn(cell) > lossIn(found) ? cell : found));
  const { collective, nodes, ppn, bytes } = worst;
  const totalUs = total((cell) => cell.choices[column].timeUs);
  return {
    name: worst.choices[column].policy,
    meanLoss: overallLoss(({ timeUs }) => timeUs),
    worstLoss: lossIn(worst),
    worstAt: { collective, nodes, ppn, bytes },
    ...(worst.best.sinceLastArrivalUs !== undefined && {
      meanLossSinceLastArrival: overallLoss(({ sinceLastArrivalUs = 0 }) => sinceLastArrivalUs),
    }),
    ...(isTraced && { totalUs, savedUs: total((cell) => cell.choices[0].timeUs) - totalUs }),
  };
}
