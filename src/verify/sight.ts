// What an algorithm can tell apart. One that never reads `layout` behaves alike on all layouts, so
// one layout speaks for the rest; one that reads a degree gets other values, declared or not.
import type { Algorithm } from '../ucg/algorithm.js';
import type { Requirement, Situation } from '../ucg/requirements.js';
import type { ParameterValues } from '../ucg/parameters.js';
import { TUNING_NAMES, type TuningName } from './trial.js';

const OF_LAYOUT = [
  'layout',
  'hierarchy',
  'nodes',
  'ppn',
  'evenNodes',
  'socketsKnown',
  'ranksPerSocket',
];
const OF_SIZE = ['count', 'bytes', 'totalBytes'];

function watched<T extends object>(target: T, read: Set<PropertyKey>): T {
  return new Proxy(target, {
    get(object, key): unknown {
      read.add(key);
      const value = object[key as keyof T];
      return key === 'tuning' ? watched(value as object, read) : value;
    },
  });
}

export class Sight {
  /** The same algorithm, but what its steps and requirements read is noted here. */
  readonly algorithm: Algorithm;
  private readonly bySteps = new Set<PropertyKey>();
  private readonly byRequirements = new Set<PropertyKey>();

  constructor(original: Algorithm) {
    for (const degree of [original.degrees].flat()) this.bySteps.add(degree);
    this.algorithm = {
      ...original,
      steps: (context) => original.steps(watched(context, this.bySteps)),
      requires: original.requires.map((requirement) => ({
        needs: requirement.needs,
        holds: (situation, parameters) =>
          requirement.holds(watched(situation, this.byRequirements), parameters),
      })),
    };
  }

  /** It grows whenever something new is read. */
  get extent(): number {
    return this.bySteps.size + this.byRequirements.size;
  }

  get layout(): boolean {
    return OF_LAYOUT.some((key) => this.bySteps.has(key) || this.byRequirements.has(key));
  }

  get elementSize(): boolean {
    const inBytes = ['elementSize', 'bytes', 'totalBytes'];
    return this.bySteps.has('elementSize') || inBytes.some((key) => this.byRequirements.has(key));
  }

  get commutative(): boolean {
    return this.bySteps.has('commutative');
  }

  get tuning(): TuningName[] {
    return TUNING_NAMES.filter((name) => this.bySteps.has(name));
  }
}

/** Whether another count could change the requirement's mind. */
export function looksAtSize(
  requirement: Requirement,
  situation: Situation,
  parameters: ParameterValues | undefined,
): boolean {
  const read = new Set<PropertyKey>();
  requirement.holds(watched(situation, read), parameters);
  return OF_SIZE.some((key) => read.has(key));
}

const NUMBER = String.raw`(?:0x[\da-f]+|\d+(?:e\d+)?)`;
const OPERATOR = String.raw`\s*(\*\*|\*|<<)\s*`;
const CONSTANT = new RegExp(String.raw`(?<![\w.$])${NUMBER}(?:${OPERATOR}${NUMBER})*`, 'gi');

/** The numbers written in some code, such as `4 * 1024`. Each may be a threshold. */
export function numbersIn(code: unknown): number[] {
  const text = String(code).replace(/(?<=\d)_(?=\d)/g, '');
  const numbers = Array.from(text.matchAll(CONSTANT), ([constant]) => {
    const [first, ...rest] = constant.split(new RegExp(OPERATOR));
    let [product, factor] = [1, Number(first)];
    for (let index = 0; index < rest.length; index += 2) {
      const operand = Number(rest[index + 1]);
      if (rest[index] === '*') [product, factor] = [product * factor, operand];
      else factor = rest[index] === '**' ? factor ** operand : factor * 2 ** operand;
    }
    return product * factor;
  });
  return [...new Set(numbers)].filter((number) => number > 2 && number < 2 ** 31);
}
