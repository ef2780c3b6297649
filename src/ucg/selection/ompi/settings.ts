// The MCA parameters of Open MPI's tuned component.
import { booleanType, textType, type Setting, type SettingType } from '../../../ucs/settings.js';
import { parseSize } from '../../../ucs/sizes.js';
import type { Algorithm } from '../../algorithm.js';
import { TUNED } from '../../algorithms/ompi.js';
import type { CallName } from '../../collectives.js';
import { leastValue, parameterValues, type Parameter } from '../../parameters.js';
import type { Choice } from '../../tuning.js';
import { TUNED_PREFIX } from '../components.js';

export const TUNED_CALLS = Object.keys(TUNED) as readonly CallName[];

const SUFFIXES: Readonly<Record<string, string>> = {
  segmentBytes: 'segmentsize',
  fanout: 'chain_fanout',
  radix: 'knomial_radix',
  maxRequests: 'max_requests',
};

/** The parameters that a rule of the rules file has. Their settings go only with a forced algorithm. */
export const RULE_PARAMETERS: readonly string[] = ['fanout', 'segmentBytes'];

/** Open MPI's own id, or 0 if it does not have the algorithm for this call. */
export function tunedId(name: CallName, algorithm: Algorithm): number {
  return (TUNED[name] ?? []).indexOf(algorithm) + 1;
}

/** Such as `1 basic-linear, 2 binomial`. */
export function listTuned(name: CallName): string {
  return (TUNED[name] ?? [])
    .map((each, index) => `${index + 1} ${each.name.replace('ompi-', '')}`)
    .join(', ');
}

const flagType: SettingType<boolean> = {
  form: '1 or 0',
  parse(text) {
    if (/^(t|true|enabled|[1-9]\d*)$/i.test(text)) return true;
    return /^(f|false|disabled)$/i.test(text) ? false : booleanType.parse(text);
  },
};

export const dynamicRules: Setting<boolean> = {
  name: `${TUNED_PREFIX}use_dynamic_rules`,
  type: flagType,
  default: '0',
  help: 'Whether the rules file and the forced algorithms count.',
};

export const rulesFilename: Setting<string> = {
  name: `${TUNED_PREFIX}dynamic_rules_filename`,
  type: textType,
  default: '',
  help: 'A rules file, which comes before the forced algorithms and the default policy.',
};

export interface CallSettings {
  readonly algorithm: Setting<string>;
  /** By the name of the parameter. */
  readonly parameters: ReadonlyMap<string, Setting<number>>;
}

/** As Open MPI reads a number: `0x` means hexadecimal, and a leading 0 octal. */
export function integerIn(text: string): number | undefined {
  if (/^0[0-7]+$/.test(text)) return parseInt(text, 8);
  return /^(0x[\da-f]+|[+-]\d+)$/i.test(text) ? Number(text) : parseSize(text);
}

function parameterSetting(name: string, parameter: Parameter, scope: string): Setting<number> {
  const least = leastValue(parameter);
  const parse = (text: string): number | undefined => {
    // A negative fan-out, segment size or limit acts as 0 does.
    const value = Math.max(0, integerIn(text) ?? NaN);
    return value >= least && Number.isSafeInteger(value) ? value : undefined;
  };
  const type = { form: `an integer, ${least} or more`, parse };
  return { name, type, default: `${parameter.default}`, help: `${parameter.help}${scope}` };
}

const declared = new Map<CallName, CallSettings>();

export function settingsOf(call: CallName): CallSettings {
  const known = declared.get(call);
  if (known) return known;
  const name = `${TUNED_PREFIX}${call.replace('reducescatter', 'reduce_scatter')}_algorithm`;
  const type = { ...textType, form: `0, or the id or name of one of ${listTuned(call)}` };
  const all = (TUNED[call] ?? []).flatMap(({ parameters = {} }) => Object.entries(parameters));
  const parameters = all.map(([key, parameter]) => {
    const scope = RULE_PARAMETERS.includes(key) ? ' Only for the forced algorithm.' : '';
    return [key, parameterSetting(`${name}_${SUFFIXES[key]}`, parameter, scope)] as const;
  });
  const algorithm = { name, type, default: '0', help: `Forces the ${call} algorithm.` };
  const settings = { algorithm, parameters: new Map(parameters) };
  declared.set(call, settings);
  return settings;
}

export function allTunedSettings(): Setting<unknown>[] {
  const perCall = TUNED_CALLS.map(settingsOf).flatMap(({ algorithm, parameters }) => [
    algorithm,
    ...parameters.values(),
  ]);
  return [dynamicRules, rulesFilename, ...perCall];
}

/** The settings that make real Open MPI run one of its algorithms. */
export function forcingSettings(
  call: CallName,
  { algorithm, tuning }: Choice,
): Record<string, string> {
  const settings = settingsOf(call);
  const values = parameterValues(algorithm, tuning.parameters);
  const parameters = [...settings.parameters].filter(([key]) => key in values);
  return {
    [dynamicRules.name]: '1',
    [settings.algorithm.name]: `${tunedId(call, algorithm)}`,
    ...Object.fromEntries(parameters.map(([key, { name }]) => [name, `${values[key]}`])),
  };
}
