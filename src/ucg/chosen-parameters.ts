// Parameter values that a user gives for whichever algorithm runs, as with `--param`.
import { UsageError } from '../ucs/errors.js';
import { MalformedValue, type Setting } from '../ucs/settings.js';
import { parseTypedSize } from '../ucs/sizes.js';
import { didYouMean } from '../ucs/suggest.js';
import type { Algorithm } from './algorithm.js';
import { checkParameters, type ParameterValues } from './parameters.js';

function parseAssignment(text: string): [string, number] {
  const [, name, sign, size = ''] = /^([a-z]\w*)\s*=\s*(-?)(.*)$/i.exec(text.trim()) ?? [];
  const value = parseTypedSize(size);
  if (value !== undefined && Number.isSafeInteger(value)) return [name, sign ? -value : value];
  throw new MalformedValue(`${JSON.stringify(text)} does not give a name a whole number`);
}

export const parametersSetting: Setting<ParameterValues> = {
  name: 'UCG_ALGORITHM_PARAMETERS',
  type: {
    form: 'NAME=VALUE, with commas between several, as in segmentBytes=8k,fanout=2',
    parse: (text) => Object.fromEntries(text.split(',').filter(Boolean).map(parseAssignment)),
  },
  default: '',
  help: "Values for every algorithm that has a parameter of that name, over any rule's. --param sets it.",
};

/** Those of the values that the algorithm declares. One that it cannot take is an error. */
export function parametersFor(algorithm: Algorithm, values: ParameterValues = {}): ParameterValues {
  const { parameters = {} } = algorithm;
  const own = Object.entries(values).filter(([name]) => Object.hasOwn(parameters, name));
  const chosen = Object.fromEntries(own);
  checkParameters(algorithm, chosen);
  return chosen;
}

/** Refuses a name that none of the algorithms has, since its value would silently do nothing. */
export function checkParameterNames(
  algorithms: readonly Algorithm[],
  values: ParameterValues = {},
): void {
  for (const name of Object.keys(values)) {
    const known = [
      ...new Set(algorithms.flatMap(({ parameters = {} }) => Object.keys(parameters))),
    ];
    if (known.includes(name)) continue;
    const others = known.length > 0 ? `there are ${known.join(', ')}` : 'see ucg info';
    const subject =
      algorithms.length === 1 ? `${algorithms[0].name} has no` : 'no algorithm here has a';
    throw new UsageError(`${subject} parameter ${name}; ${didYouMean(name, known, others)}`);
  }
}
