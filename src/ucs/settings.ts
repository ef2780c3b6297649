import { UsageError } from './errors.js';
import { parseSize } from './sizes.js';

export type Environment = Readonly<Record<string, string | undefined>>;

export interface SettingType<T> {
  /** The valid form, as the help and error messages print it. */
  readonly form: string;
  /** Returns undefined for a malformed value, or throws `MalformedValue` to say where it is. */
  parse(text: string): T | undefined;
}

/** The one declaration of a setting: parsing, `ucg info` and the reference page all use it. */
export interface Setting<T> {
  readonly name: string;
  readonly type: SettingType<T>;
  readonly default: string;
  readonly help: string;
}

export type SettingValues<Table> = {
  readonly [Key in keyof Table]: Table[Key] extends Setting<infer T> ? T : never;
};

export class MalformedValue extends Error {}

export function readSetting<T>(setting: Setting<T>, env: Environment): T {
  const text = String(env[setting.name] ?? setting.default);
  let problem = 'not a valid value';
  try {
    const value = setting.type.parse(text.trim());
    if (value !== undefined) return value;
  } catch (error) {
    if (!(error instanceof MalformedValue)) throw error;
    problem = error.message;
  }
  throw new UsageError(
    `${setting.name}=${JSON.stringify(text)}: ${problem}; expected ${setting.type.form}`,
  );
}

/** A frozen environment is read once for each table, however many ranks share it. */
const readings = new WeakMap<Environment, Map<object, unknown>>();

export function readSettings<Table extends Record<string, Setting<unknown>>>(
  table: Table,
  env: Environment,
): SettingValues<Table> {
  if (Object.isFrozen(env) && !readings.has(env)) readings.set(env, new Map());
  let values = readings.get(env)?.get(table);
  if (values === undefined) {
    const entries = Object.entries(table).map(([key, each]) => [key, readSetting(each, env)]);
    values = Object.fromEntries(entries);
    readings.get(env)?.set(table, values);
  }
  return values as SettingValues<Table>;
}

/** The process's environment, or nothing in a browser. */
export function ambientEnvironment(): Environment {
  return (globalThis as { process?: { env?: Environment } }).process?.env ?? {};
}

export const textType: SettingType<string> = { form: 'text', parse: (text) => text };

export function integerType(least = -Infinity): SettingType<number> {
  return {
    form: least === -Infinity ? 'an integer' : `an integer, ${least} or more`,
    parse: (text) => (/^[+-]?\d{1,15}$/.test(text) && +text >= least ? +text : undefined),
  };
}

export function choiceType<const Choice extends string>(
  choices: readonly Choice[],
): SettingType<Choice> {
  return {
    form: `one of ${choices.join(', ')}`,
    parse: (text) => choices.find((choice) => choice === text.toLowerCase()),
  };
}

export const booleanType: SettingType<boolean> = {
  form: 'y or n',
  parse(text) {
    if (/^(y|yes|on|1)$/i.test(text)) return true;
    return /^(n|no|off|0)$/i.test(text) ? false : undefined;
  },
};

export const sizeType: SettingType<number | 'auto'> = {
  form: 'a size such as 512, 8k or 1m, or inf or auto',
  parse(text) {
    if (/^auto$/i.test(text)) return 'auto';
    return /^(inf|-1)$/i.test(text) ? Infinity : parseSize(text);
  },
};

/** A timer that is given more fires at once. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;

const MILLISECONDS_IN = { us: 0.001, ms: 1, s: 1000, m: 60_000 };

/** Gives milliseconds; a bare number is seconds, as in UCX. */
export const durationType: SettingType<number> = {
  form: 'a time such as 500ms, 20s or 1m, or inf',
  parse(text) {
    if (/^inf$/i.test(text)) return Infinity;
    const match = /^(\d+(?:\.\d+)?)(us|ms|s|m)?$/.exec(text.toLowerCase());
    if (!match) return undefined;
    return Number(match[1]) * MILLISECONDS_IN[(match[2] ?? 's') as keyof typeof MILLISECONDS_IN];
  },
};
