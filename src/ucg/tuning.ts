import {
  integerType,
  readSettings,
  sizeType,
  type Environment,
  type Setting,
  type SettingType,
  type SettingValues,
} from '../ucs/settings.js';
import type { Algorithm } from './algorithm.js';
import { parametersSetting } from './chosen-parameters.js';
import type { CallName } from './collectives.js';
import type { ParameterValues } from './parameters.js';

export const PLANC_PREFIX = 'UCG_PLANC_UCX_';

const degreeType: SettingType<number> = {
  form: 'an integer (below 2 means 2)',
  parse(text) {
    const value = integerType().parse(text);
    return value === undefined ? undefined : Math.max(2, value);
  },
};

function degree(name: string, value: number, tree: string): Setting<number> {
  const help = `Degree of ${tree}.`;
  return { name: `${PLANC_PREFIX}${name}_DEGREE`, type: degreeType, default: `${value}`, help };
}

function batchBound(bound: 'MIN' | 'MAX', adjective: string): Setting<number | 'auto'> {
  const help = `${adjective} mean block size at which linear scatterv posts all its sends at once.`;
  const name = `${PLANC_PREFIX}SCATTERV_${bound}_SEND_BATCH`;
  return { name, type: sizeType, default: 'auto', help };
}

export const degreeSettings = {
  allreduceFanInInter: degree('ALLREDUCE_FANIN_INTER', 8, "allreduce's fan-in between nodes"),
  allreduceFanOutInter: degree('ALLREDUCE_FANOUT_INTER', 8, "allreduce's fan-out between nodes"),
  allreduceFanInIntra: degree('ALLREDUCE_FANIN_INTRA', 4, "allreduce's fan-in inside a node"),
  allreduceFanOutIntra: degree('ALLREDUCE_FANOUT_INTRA', 2, "allreduce's fan-out inside a node"),
  barrierFanInInter: degree('BARRIER_FANIN_INTER', 8, "barrier's fan-in between nodes"),
  barrierFanOutInter: degree('BARRIER_FANOUT_INTER', 8, "barrier's fan-out between nodes"),
  barrierFanInIntra: degree('BARRIER_FANIN_INTRA', 4, "barrier's fan-in inside a node"),
  barrierFanOutIntra: degree('BARRIER_FANOUT_INTRA', 2, "barrier's fan-out inside a node"),
  bcastTree: degree('BCAST_KNTREE', 4, "bcast's k-nomial tree over all ranks"),
  bcastInter: degree('BCAST_NA_KNTREE_INTER', 8, "node-aware bcast's tree between nodes"),
  bcastIntra: degree('BCAST_NA_KNTREE_INTRA', 2, "node-aware bcast's tree inside a node"),
  reduceTree: degree('REDUCE_KNTREE', 2, "reduce's k-nomial tree"),
  scattervTree: degree('SCATTERV_KNTREE', 2, "scatterv's k-nomial tree"),
};

export const tuningSettings = {
  ...degreeSettings,
  scattervMinBatch: batchBound('MIN', 'Smallest'),
  scattervMaxBatch: batchBound('MAX', 'Largest'),
  parameters: parametersSetting,
};

export type DegreeName = keyof typeof degreeSettings;
export type Degrees = { readonly [Name in DegreeName]?: number };

/** The settings that shape an algorithm's steps. */
export type Tuning = Omit<SettingValues<typeof tuningSettings>, 'parameters'> & {
  /** What was chosen of the algorithm's own parameters. */
  readonly parameters?: ParameterValues;
  /** What was chosen for the collectives that the algorithm is made of. */
  readonly inner?: { readonly [Name in CallName]?: Choice };
};

/** An algorithm, with the settings that shape its steps. */
export interface Choice {
  readonly algorithm: Algorithm;
  readonly tuning: Tuning;
}

export function readTuning(env: Environment): Tuning {
  return readSettings(tuningSettings, env);
}
