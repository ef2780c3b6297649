import type { Group } from '../../ucg/group.js';
import { UsageError } from '../../ucs/errors.js';
import { didYouMean } from '../../ucs/suggest.js';
import { checkOptions, IN_PLACE } from '../arguments.js';
import type { Series } from '../dispatcher.js';
import { allreduce, reduce, rootOf, type RootOptions } from '../invocations.js';
import { allgatherValue, gatherValue } from './collectives.js';

/** The operation on typed arrays that does each job. Truth is 1 or 0, so "all" is a minimum. */
const NAMED = {
  sum: 'sum',
  prod: 'prod',
  min: 'min',
  max: 'max',
  land: 'min',
  lor: 'max',
} as const;

type Name = keyof typeof NAMED;

export interface ValueReduceOptions<Value> {
  /** A name for numbers and booleans, `'sum'` by default; a function for any values. */
  readonly op?: Name | ((left: Value, right: Value) => Value);
}

/**
 * One number on its way through a reduction. Beside it goes a 0, or NaN from a rank that has no
 * number to give. Every operation passes NaN on, which tells the others.
 */
class Tally {
  readonly pair: Float64Array;
  readonly op: (typeof NAMED)[Name];
  private readonly logical: boolean;
  private readonly valid: boolean;

  constructor(
    value: unknown,
    private readonly name: Name,
  ) {
    if (!Object.hasOwn(NAMED, name)) {
      const names = Object.keys(NAMED);
      const remedy = didYouMean(String(name), names, `use ${names.join(', ')} or a function`);
      throw new UsageError(`unknown operation "${String(name)}"; ${remedy}`);
    }
    this.op = NAMED[name];
    this.logical = name === 'land' || name === 'lor';
    this.valid = typeof value === 'number' || typeof value === 'boolean';
    const number = this.valid ? Number(this.logical ? Boolean(value) : value) : 0;
    this.pair = Float64Array.of(number, this.valid ? 0 : NaN);
  }

  result<Value>(): Value {
    const [number, check] = this.pair;
    if (check === 0) return (this.logical ? number === 1 : number) as Value;
    const problem = `${this.valid ? 'another' : 'this'} rank's value is no number, which ${this.name} needs`;
    throw new UsageError(
      `${problem}; for other values, op can be a function such as (a, b) => a + b`,
    );
  }
}

export function allreduceValue<Value>(
  group: Group,
  value: Value,
  options: ValueReduceOptions<Value>,
): Series<Value> {
  checkOptions(options, ['op']);
  const { op = 'sum' } = options;
  if (typeof op === 'function') {
    const allgather = allgatherValue(group, value);
    return async (run) => (await allgather(run)).reduce((left, right) => op(left, right));
  }
  const tally = new Tally(value, op);
  return async (run) => {
    await run(allreduce(IN_PLACE, tally.pair, { op: tally.op }));
    return tally.result();
  };
}

export function reduceValue<Value>(
  group: Group,
  value: Value,
  options: ValueReduceOptions<Value> & RootOptions,
): Series<Value | undefined> {
  const root = rootOf(options, group, ['root', 'op']);
  const { op = 'sum' } = options;
  if (typeof op === 'function') {
    const gather = gatherValue(group, value, { root });
    return async (run) => (await gather(run))?.reduce((left, right) => op(left, right));
  }
  const tally = new Tally(value, op);
  return async (run) => {
    await run(reduce(group, tally.pair, tally.pair, { op: tally.op, root }));
    const result = tally.result<Value>();
    return group.rank === root ? result : undefined;
  };
}
