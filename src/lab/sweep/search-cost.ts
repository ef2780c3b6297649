import { callsIn } from '../../sim/scenario.js';
import { estimateWork, TooMuchWork } from '../../sim/work.js';
import type { Algorithm } from '../../ucg/algorithm.js';
import { placeOnCluster } from '../../ucg/cluster.js';
import { Topology } from '../../ucg/topology.js';
import { median } from '../loss.js';
import { DEFAULT_TUNING, knobsOf } from './knobs.js';
import type { Trials } from './trials.js';

/** What starting a simulation costs, and starting each rank, counted in operations. */
const SETTING_UP = { job: 1000, rank: 7 };

/** An algorithm that is this many times dearer than most is nearly always ruled out by a bound. */
const DEAREST = 10;

/** The share of the values of degrees that the search comes to try, with its second rounds. */
const TRIED = { all: 1.2, hinted: 0.2 };

/** About how many operations the simulator goes through to find the best choice at one size. */
export function searchCostOf(trials: Trials): number {
  const { setting, sizes, options } = trials;
  const ranks = setting.nodes * setting.ppn;
  if (trials.isRecorded) return 1;
  const bytes = sizes[sizes.length - 1];
  const job = {
    tuning: DEFAULT_TUNING,
    topology: new Topology(placeOnCluster(setting)),
    callOf: callsIn({ ...setting, bytes }),
  };
  const costOf = (algorithm: Algorithm): number => {
    try {
      if (!trials.canRun({ algorithm, tuning: DEFAULT_TUNING }, bytes)) return 0;
      return (
        estimateWork({ ...job, algorithm }).operations + SETTING_UP.rank * ranks + SETTING_UP.job
      );
    } catch (error) {
      if (error instanceof TooMuchWork) return 0;
      throw error;
    }
  };
  const costs = trials.algorithms.map(costOf);
  const most = DEAREST * median(costs.filter(Boolean));
  const defaults = sizes.map((size) => trials.defaultAt(size).algorithm);
  const tried = options.standIns.length > 0 ? TRIED.hinted : TRIED.all;
  return trials.algorithms.reduce((sum, algorithm, index) => {
    const values = knobsOf(algorithm, setting, options).flatMap((knob) => knob(DEFAULT_TUNING));
    // No bound spares the default's choice.
    const asDefault = defaults.filter((each) => each === algorithm).length / sizes.length;
    const usual = Math.min(costs[index], most || 0);
    return sum + usual * (1 + tried * values.length) + asDefault * (costs[index] - usual);
  }, SETTING_UP.job);
}
