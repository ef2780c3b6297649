import { MalformedValue, type Setting, type SettingType } from '../../ucs/settings.js';
import { COLLECTIVES, type Collective } from '../collectives.js';
import { PLANC_PREFIX } from '../tuning.js';

export interface AttrRule {
  readonly id: number;
  readonly score: number;
  readonly from: number;
  /** Exclusive. */
  readonly to: number;
}

export const INT_MAX = 2 ** 31 - 1;

function parseRules(text: string): AttrRule[] {
  let position = 0;
  const fail = (problem: string, at: number = position): never => {
    throw new MalformedValue(`${problem} at character ${at + 1}`);
  };
  const skip = (literal: string): boolean => {
    const found = text.slice(position, position + literal.length).toUpperCase() === literal;
    if (found) position += literal.length;
    return found;
  };
  const number = (): number | undefined => {
    const start = position;
    while (text[position] >= '0' && text[position] <= '9') position++;
    return position === start ? undefined : Number(text.slice(start, position));
  };
  const range = (): [number, number] => {
    const start = position;
    const from = number() ?? fail('the start of the range is missing');
    const to = (skip('-') ? number() : undefined) ?? Infinity;
    return to > from ? [from, to] : fail('the range is empty', start);
  };

  const rules: AttrRule[] = [];
  while (position < text.length) {
    if (!skip('I:')) fail(`unexpected ${JSON.stringify(text[position])}`);
    // A negative id is well formed, and out of range like any other unknown one.
    const id = (skip('-') ? -1 : 1) * (number() ?? fail('the algorithm id is missing'));
    const sizesFirst = skip('R:') ? range() : undefined;
    const score = skip('S:') ? (number() ?? fail('the score is missing')) : INT_MAX;
    const [from, to] = sizesFirst ?? (skip('R:') ? range() : [0, Infinity]);
    rules.push({ id, score, from, to });
    skip(',');
  }
  return rules;
}

const attrType: SettingType<readonly AttrRule[]> = {
  form: 'I:<id>[S:<score>][R:<from>[-[<to>]]], once or more, as in I:7S:200R:0-4096',
  parse: parseRules,
};

function attrSetting(collective: Collective): Setting<readonly AttrRule[]> {
  return {
    name: `${PLANC_PREFIX}${collective.toUpperCase()}_ATTR`,
    type: attrType,
    default: '',
    help: `Rules that choose the ${collective} algorithm, by id, score and range of sizes.`,
  };
}

export const attrSettings = Object.fromEntries(
  COLLECTIVES.map((collective) => [collective, attrSetting(collective)]),
) as Record<Collective, Setting<readonly AttrRule[]>>;
