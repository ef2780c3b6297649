import { UsageError } from '../../ucs/errors.js';
import type { Environment } from '../../ucs/settings.js';
import { clusterLayout } from '../../ucg/cluster.js';
import type { Collective } from '../../ucg/collectives.js';
import { checkPolicy } from '../../ucg/selection/check-policy.js';
import type { Policy } from '../../ucg/selection/policy.js';
import { Selector, type SelectorOptions } from '../../ucg/selection/selector.js';
import { summarise, type ChoiceSummary } from '../choice.js';
import { situationIn } from '../../sim/scenario.js';
import { lossOf } from '../loss.js';
import { Sweep, type SweepOptions } from './sweep.js';
import type { TimedChoice, Trials } from './trials.js';

export interface CompareOptions extends SweepOptions {
  /** By name. The default policy always takes part, as `default`. */
  readonly policies?: Readonly<Record<string, Policy>>;
  /** `UCG_PLANC_UCX_*` settings, which take part as a policy named `settings`. */
  readonly env?: Environment;
  readonly strict?: boolean;
}

export interface GridPoint {
  readonly collective: Collective;
  readonly nodes: number;
  readonly ppn: number;
  readonly bytes: number;
}

export interface Timed extends ChoiceSummary {
  readonly timeUs: number;
}

export interface ComparedCell extends GridPoint {
  readonly best: Timed;
  /** In the order of the comparison's `policies`. A loss of 0.25 is 25% slower than the best. */
  readonly choices: readonly (Timed & { readonly policy: string; readonly loss: number })[];
}

export interface PolicyScore {
  readonly name: string;
  readonly meanLoss: number;
  readonly worstLoss: number;
  readonly worstAt: GridPoint;
}

export interface Comparison {
  /** Where the times come from. */
  readonly method: string;
  readonly policies: readonly PolicyScore[];
  readonly cells: readonly ComparedCell[];
}

type Entrants = ReadonlyMap<string, SelectorOptions>;

/** Sets policies beside each other, and beside the best choice in each cell of a grid. */
export async function compare(options: CompareOptions = {}): Promise<Comparison> {
  const sweep = new Sweep(options);
  const { registry } = sweep;
  const { env, strict } = options;
  const entrants = new Map<string, SelectorOptions>([['default', { registry }]]);
  if (env) entrants.set('settings', { registry, strict, env });
  for (const [name, given] of Object.entries(options.policies ?? {})) {
    if (entrants.has(name)) throw new UsageError(`the name ${name} is taken; rename your policy`);
    const policy = checkPolicy(given, registry, { locate: () => `policy ${name}` });
    entrants.set(name, { registry, strict, policy });
  }

  const rows = await sweep.map(async (trials, sizes, reached) => {
    const cells: ComparedCell[] = [];
    for (const bytes of sizes) {
      reached();
      cells.push(await compareCell(trials, bytes, entrants));
    }
    return cells;
  });
  const cells = rows.flat();
  const policies = [...entrants.keys()].map((name, column) => score(name, column, cells));
  return { method: sweep.method.description, policies, cells };
}

async function compareCell(
  trials: Trials,
  bytes: number,
  entrants: Entrants,
): Promise<ComparedCell> {
  const { collective, nodes, ppn } = trials.setting;
  const situation = situationIn({ ...trials.setting, bytes });
  const picks: (TimedChoice & { policy: string })[] = [];
  for (const [policy, options] of entrants) {
    const { chosen } = new Selector(clusterLayout(trials.setting), options).select(situation);
    picks.push({ ...chosen, policy, timeUs: await trials.timeUs(chosen, bytes) });
  }
  // A policy may know of degrees that the search does not try.
  const [best] = [...(await trials.contenders(bytes)), ...picks].sort(
    (a, b) => a.timeUs - b.timeUs,
  );
  const timed = (choice: TimedChoice): Timed => ({ ...summarise(choice), timeUs: choice.timeUs });
  const choices = picks.map((pick) => ({
    policy: pick.policy,
    ...timed(pick),
    loss: lossOf(pick.timeUs, best.timeUs),
  }));
  return { collective, nodes, ppn, bytes, best: timed(best), choices };
}

function score(name: string, column: number, cells: readonly ComparedCell[]): PolicyScore {
  const lossIn = (cell: ComparedCell): number => cell.choices[column].loss;
  const worst = cells.reduce((found, cell) => (lossIn(cell) > lossIn(found) ? cell : found));
  const { collective, nodes, ppn, bytes } = worst;
  return {
    name,
    meanLoss: cells.reduce((sum, cell) => sum + lossIn(cell), 0) / cells.length,
    worstLoss: lossIn(worst),
    worstAt: { collective, nodes, ppn, bytes },
  };
}
