import { parametersSetting } from '../../ucg/chosen-parameters.js';
import { MCA_PREFIX } from '../../ucg/selection/components.js';
import { UsageError } from '../../ucs/errors.js';
import type { Environment } from '../../ucs/settings.js';
import type { Flags } from './command-line.js';

/** The variables through which `--mca` reaches the ranks. */
export function mcaVariables(flags: Flags): Environment {
  const variables = new Map<string, string>();
  for (const {
    spelling,
    values: [name, value],
  } of flags.all('mca')) {
    if (!/^\w+$/.test(name)) {
      throw new UsageError(`${spelling} ${name} is not a parameter's name; write --mca NAME VALUE`);
    }
    if (variables.has(MCA_PREFIX + name)) {
      throw new UsageError(`${spelling} ${name} is given twice; keep one`);
    }
    variables.set(MCA_PREFIX + name, value);
  }
  return Object.fromEntries(variables);
}

export function parameterVariable(flags: Flags): Environment {
  return flags.has('parameter')
    ? { [parametersSetting.name]: flags.values('parameter').join() }
    : {};
}

/** The variables that `-x` sets. `-x NAME` passes on the launcher's own value. */
export function exportedVariables(
  flags: Flags,
  inherited: Environment,
  warn: (message: string) => void,
): Environment {
  const variables = new Map<string, string>();
  for (const text of flags.values('variable')) {
    const [name, value = inherited[name]] = text.split(/=(.*)/s);
    if (name === '') throw new UsageError(`-x ${text} names no variable; write -x NAME=VALUE`);
    if (value === undefined) warn(`-x ${name}: no such variable is set; write -x ${name}=VALUE`);
    else variables.set(name, value);
  }
  return Object.fromEntries(variables);
}
