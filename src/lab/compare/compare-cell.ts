import { situationIn } from '../../sim/scenario.js';
import { clusterLayout } from '../../ucg/cluster.js';
import { Selector, type SelectorOptions } from '../../ucg/selection/selector.js';
import { bestOf } from '../best.js';
import { summarise } from '../choice.js';
import { lossOf } from '../loss.js';
import { defaultLibraryOf, type TimedChoice, type Trials } from '../sweep/trials.js';
import type { ComparedCell, Timed } from './comparison.js';

/** The policies that take part, by name. The default is first. */
export type Entrants = ReadonlyMap<string, SelectorOptions>;

type Runner = TimedChoice & Pick<Timed, 'isDefault'>;

export interface PolicyPick extends Runner {
  readonly policy: string;
}

/** What each entrant runs. A time that was not measured is Infinity. */
export async function picksIn(
  trials: Trials,
  bytes: number,
  entrants: Entrants,
): Promise<PolicyPick[]> {
  const situation = situationIn({ ...trials.setting, bytes });
  const picks: PolicyPick[] = [];
  for (const [policy, options] of entrants) {
    const { chosen } = new Selector(clusterLayout(trials.setting), options).select(situation);
    const own = typeof options.policy === 'object' ? options.policy.library : undefined;
    const library = own ?? defaultLibraryOf(options.library ?? 'ucg');
    const isUntouched = chosen.source === 'default' && options.env === undefined;
    const defaultUs = isUntouched ? trials.timer.defaultUs?.(library, bytes) : undefined;
    const timeUs = defaultUs ?? (await trials.timeUs(chosen, bytes));
    picks.push({ ...chosen, policy, timeUs, isDefault: defaultUs !== undefined });
  }
  return picks;
}

/** @param lastArrivalUs when the last rank makes the call, if not all do at once */
export async function compareCell(
  trials: Trials,
  bytes: number,
  picks: readonly PolicyPick[],
  lastArrivalUs?: number,
): Promise<ComparedCell> {
  const { collective, nodes, ppn } = trials.setting;
  // A policy may know of degrees that the search does not try.
  const best = bestOf<Runner>(picks, await trials.contenders(bytes));
  const timed = (choice: Runner): Timed => ({
    ...summarise(choice),
    timeUs: choice.timeUs,
    ...(choice.isDefault && { isDefault: true }),
    ...(lastArrivalUs !== undefined && { sinceLastArrivalUs: choice.timeUs - lastArrivalUs }),
  });
  const choices = picks.map((pick) => ({
    policy: pick.policy,
    ...timed(pick),
    loss: lossOf(pick.timeUs, best.timeUs),
  }));
  return { collective, nodes, ppn, bytes, best: timed(best), choices };
}
