import { rulesFileIn } from '../../files/load-policy.js';
import { Chance } from '../../sim/disturbance.js';
import type { LibraryChoice } from '../../ucg/library.js';
import { checkPolicy } from '../../ucg/selection/check-policy.js';
import { tunedSettingsIn } from '../../ucg/selection/components.js';
import type { Policy } from '../../ucg/selection/policy.js';
import type { SelectorOptions } from '../../ucg/selection/selector.js';
import { UsageError } from '../../ucs/errors.js';
import type { Environment } from '../../ucs/settings.js';
import { counted } from '../../ucs/plural.js';
import { Agenda } from '../sweep/agenda.js';
import type { GridRow } from '../sweep/grid.js';
import { Sweep, type SweepOptions } from '../sweep/sweep.js';
import { defaultLibraryOf, type Trials } from '../sweep/trials.js';
import { compareCell, picksIn, type Entrants } from './compare-cell.js';
import { scoreOf, type ComparedCell, type Comparison } from './comparison.js';
import { Workload } from './workload.js';

export interface CompareOptions extends SweepOptions {
  /**
   * By name. The default policy always takes part, as `default`; with the library `all`, so does
   * Open MPI's, as `ompi`.
   */
  readonly policies?: Readonly<Record<string, Policy>>;
  /** `UCG_PLANC_UCX_*` settings, which take part as a policy named `settings`. */
  readonly env?: Environment;
  readonly strict?: boolean;
  /** The path of a trace, whose calls are then the cells, each weighed by how often it is made. */
  readonly trace?: string;
}

/** Sets policies beside each other, and beside the best choice in each cell of a grid. */
export async function compare(given: CompareOptions = {}): Promise<Comparison> {
  const library = given.library ?? (given.measured ? undefined : libraryOfPolicies(given));
  const options = { ...given, library };
  if (given.trace === undefined) return Sweep.run(options, (sweep) => compareIn(sweep, options));

  const workload = await Workload.read(given.trace);
  const calls = new Map<string, Map<number, number>>();
  const atTracedSizes = (row: GridRow): GridRow => {
    const counts = workload.callsIn(row, Boolean(given.measured));
    calls.set(row.setting.collective, counts);
    return { ...row, sizes: [...counts.keys()] };
  };
  const grid = workload.gridUnder(options);
  return Sweep.run(
    // Only a collective that was asked for must have been measured.
    { ...options, ...grid, ...(given.measured && { collectives: given.collectives }) },
    (sweep) => {
      workload.leftOut.forEach(sweep.omissions.add);
      return compareIn(sweep, options, (collective, bytes) => calls.get(collective)?.get(bytes));
    },
    (rows) => {
      const traced = rows.map(atTracedSizes).filter(({ sizes }) => sizes.length > 0);
      workload.checkCover(grid.collectives ?? [], traced);
      return traced;
    },
  );
}

/** Policies for Open MPI are set against Open MPI's default and algorithms. */
function libraryOfPolicies({ policies = {}, env }: CompareOptions): LibraryChoice {
  const forOmpi = [
    ...Object.values(policies).map((each) => typeof each === 'object' && each?.library === 'ompi'),
    ...(env ? [isForOmpi(env)] : []),
  ];
  if (!forOmpi.includes(true)) return 'ucg';
  return forOmpi.includes(false) ? 'all' : 'ompi';
}

function isForOmpi(env: Environment): boolean {
  return tunedSettingsIn(env).length > 0;
}

function entrantsIn(sweep: Sweep, { env, strict, policies = {} }: CompareOptions): Entrants {
  const base = { registry: sweep.registry, library: defaultLibraryOf(sweep.library) };
  const entrants = new Map<string, SelectorOptions>([['default', base]]);
  if (sweep.library === 'all' && !Object.hasOwn(policies, 'ompi')) {
    entrants.set('ompi', { ...base, library: 'ompi' });
  }
  if (env) {
    const library = isForOmpi(env) ? 'ompi' : base.library;
    entrants.set('settings', { ...base, library, strict, env, rulesFile: rulesFileIn(env) });
  }
  for (const [name, given] of Object.entries(policies)) {
    if (entrants.has(name)) throw new UsageError(`the name ${name} is taken; rename your policy`);
    const policy = checkPolicy(given, sweep.registry, { locate: () => `policy ${name}` });
    entrants.set(name, { ...base, strict, policy });
  }
  return entrants;
}

function lastArrivalIn({ setting }: Trials, options: CompareOptions): number | undefined {
  if (options.skewUs === undefined && options.lateUs === undefined) return undefined;
  const ranks = setting.nodes * setting.ppn;
  const chance = new Chance(options, ranks);
  let lastUs = 0;
  for (let rank = 0; rank < ranks; rank++) lastUs = Math.max(lastUs, chance.startUs(rank));
  return lastUs;
}

async function compareIn(
  sweep: Sweep,
  options: CompareOptions,
  callsOf?: (collective: string, bytes: number) => number | undefined,
): Promise<Comparison> {
  const entrants = entrantsIn(sweep, options);
  const untimed = new Map<string, number>();
  const chores = sweep.trials.flatMap((trials) => {
    const lastArrivalUs = lastArrivalIn(trials, options);
    const cellAt = async (bytes: number): Promise<ComparedCell[]> => {
      const picks = await picksIn(trials, bytes, entrants);
      const calls = callsOf?.(trials.setting.collective, bytes);
      // All the policies are scored on the same cells.
      const { policy } = picks.find(({ timeUs }) => timeUs === Infinity) ?? {};
      if (policy !== undefined) {
        untimed.set(policy, (untimed.get(policy) ?? 0) + (calls ?? 1));
        return [];
      }
      const cell = await compareCell(trials, bytes, picks, lastArrivalUs);
      return [callsOf ? { ...cell, calls } : cell];
    };
    return trials.sizes.map((bytes) => ({ trials, searches: 1, work: () => cellAt(bytes) }));
  });
  const cells = (await new Agenda(sweep, chores).run(chores)).flat();
  const gaps = [...untimed].map(
    ([policy, count]) =>
      `${counted(Math.ceil(count), callsOf ? 'call' : 'cell')} where the choice of ${policy} has no time`,
  );
  if (cells.length === 0) {
    throw new UsageError(`nothing is left to compare after ${gaps.join(' and ')}; try other cells`);
  }
  gaps.forEach(sweep.omissions.add);
  const policies = [...entrants.keys()].map((_, column) => scoreOf(column, cells));
  return { method: sweep.method.description, basis: sweep.basis, policies, cells };
}
