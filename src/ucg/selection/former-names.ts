// UCG 1.3.1 still takes the `UCX_BUILTIN_*` settings of earlier Hyper MPI releases, which many job
// scripts use. Each stands for a current setting, unless that is set too.
import { integerType, readSetting, type Environment, type Setting } from '../../ucs/settings.js';
import { degreeSettings, type DegreeName } from '../tuning.js';
import { attrSettings } from './attr.js';

interface FormerSetting extends Setting<number | null> {
  readonly current: readonly string[];
  /** For an algorithm: the highest id that real UCG takes under this name. */
  readonly mostId?: number;
}

function former(suffix: string, current: string[], mostId?: number): FormerSetting {
  return {
    name: `UCX_BUILTIN_${suffix}`,
    type: { form: 'an integer', parse: (text) => (text === '' ? null : integerType().parse(text)) },
    default: '',
    help: `Stands for ${current.join(', ')}${mostId ? '=I:<id>' : ''}, unless that is set.`,
    current,
    mostId,
  };
}

/** Under both of its spellings. The later one wins. */
function formerDegree(level: string, direction: string, degrees: DegreeName[]): FormerSetting[] {
  const current = degrees.map((degree) => degreeSettings[degree].name);
  return [`DEGREE_${level}`, `${level}_DEGREE`].map((start) =>
    former(`${start}_${direction}`, current),
  );
}

export const formerSettings: readonly FormerSetting[] = [
  former('ALLREDUCE_ALGORITHM', [attrSettings.allreduce.name], 14),
  former('BCAST_ALGORITHM', [attrSettings.bcast.name], 5),
  former('BARRIER_ALGORITHM', [attrSettings.barrier.name], 10),
  ...formerDegree('INTER', 'FANOUT', ['allreduceFanOutInter', 'barrierFanOutInter', 'bcastInter']),
  ...formerDegree('INTER', 'FANIN', ['allreduceFanInInter', 'barrierFanInInter']),
  ...formerDegree('INTRA', 'FANOUT', ['allreduceFanOutIntra', 'barrierFanOutIntra', 'bcastIntra']),
  ...formerDegree('INTRA', 'FANIN', ['allreduceFanInIntra', 'barrierFanInIntra']),
];

const setIn = (env: Environment): FormerSetting[] =>
  formerSettings.filter(
    (setting) => env[setting.name] !== undefined && readSetting(setting, env) !== null,
  );

export function withCurrentNames(env: Environment): Environment {
  const implied = setIn(env).flatMap((setting) => {
    const value = `${setting.mostId ? 'I:' : ''}${readSetting(setting, env)}`;
    return setting.current.filter((name) => !env[name]).map((name) => [name, value]);
  });
  return implied.length === 0 ? env : { ...env, ...Object.fromEntries(implied) };
}

/** The former setting that gives a current one its value, if one does. */
export function formerNameInUse(name: string, env: Environment): string | undefined {
  return env[name] ? undefined : setIn(env).find(({ current }) => current.includes(name))?.name;
}

export function formerNameWarnings(env: Environment): string[] {
  return setIn(env).flatMap((setting) => {
    const { name, current, mostId } = setting;
    if (current.every((each) => env[each]))
      return `${name} has no effect; ${current[0]} is set too`;
    const id = Number(readSetting(setting, env));
    if (mostId === undefined || (id >= 1 && id <= mostId)) return [];
    return `${name}=${id}: real UCG runs algorithm 1 for an id outside 1 to ${mostId}; use ${current[0]}`;
  });
}
