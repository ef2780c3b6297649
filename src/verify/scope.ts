import { checkInteger } from '../ucg/cluster.js';
import { UsageError } from '../ucs/errors.js';
import { didYouMean } from '../ucs/suggest.js';
import { DISPLACEMENTS, PAIRINGS } from './blocks.js';
import { BINDINGS, LAYOUT_KINDS } from './layouts.js';
import { DEGREE_NAMES, TUNING_NAMES, type Trial } from './trial.js';

/** Which cases to try. What it gives is held fixed, and all else is varied. */
export interface Scope extends Partial<Omit<Trial, 'ranks'>> {
  /** One number of ranks, or the least and the most. By default 1 to 64, and a few more. */
  readonly ranks?: number | readonly [number, number];
  /** Tries every combination of the listed values at each number of ranks, as well as a sample. */
  readonly exhaustive?: boolean;
}

export const DEFAULT_RANKS = [1, 64] as const;
const MOST_RANKS = 1024;
const MOST_ELEMENTS = 2 ** 31 - 1;

type Check = (name: string, value: unknown) => void;

function integer(least: number, most: number): Check {
  return (name, value) => {
    checkInteger(name, value, least);
    if (Number(value) > most) throw new UsageError(`${name} may be ${most} at most, not ${value}`);
  };
}

function oneOf(choices: readonly unknown[]): Check {
  return (name, value) => {
    if (choices.includes(value)) return;
    throw new UsageError(`${name} must be one of ${choices.join(', ')}, not ${String(value)}`);
  };
}

function entriesOf(name: string, value: unknown, example: string): [string, unknown][] {
  if (typeof value === 'object' && value && !Array.isArray(value)) return Object.entries(value);
  throw new UsageError(`${name} must be an object such as { ${example} }`);
}

const CHECKS: Record<keyof Scope, Check> = {
  ranks(name, value) {
    const [least, most] = Array.isArray(value) ? value : [value, value];
    integer(1, MOST_RANKS)(name, least);
    integer(least, MOST_RANKS)(name, most);
  },
  layout: oneOf(LAYOUT_KINDS),
  binding: oneOf(BINDINGS),
  nodes: integer(1, MOST_RANKS),
  sockets: integer(1, MOST_RANKS),
  count: integer(0, MOST_ELEMENTS),
  counts(name, value) {
    if (!Array.isArray(value)) throw new UsageError(`${name} must be a list of one count a rank`);
    integer(1, MOST_RANKS)('the number of counts', value.length);
    for (const count of value) integer(0, MOST_ELEMENTS)('each of the counts', count);
  },
  displs: oneOf(DISPLACEMENTS),
  root: integer(0, MOST_RANKS - 1),
  inPlace: oneOf([true, false]),
  degree: (name, value) => value === 'default' || integer(2, MOST_RANKS)(name, value),
  tuning(name, value) {
    for (const [key, number] of entriesOf(name, value, 'bcastTree: 3')) {
      if (!TUNING_NAMES.some((known) => known === key)) {
        const remedy = didYouMean(key, TUNING_NAMES, `use ${TUNING_NAMES.join(', ')}`);
        throw new UsageError(`${name} has no ${JSON.stringify(key)}; ${remedy}`);
      }
      checkInteger(key, number, DEGREE_NAMES.some((known) => known === key) ? 2 : 0);
    }
  },
  parameters: (name, value) => entriesOf(name, value, 'radix: 3'),
  pairs: oneOf(PAIRINGS),
  elementSize: integer(1, MOST_ELEMENTS),
  commutative: oneOf([true, false]),
  exhaustive: oneOf([true, false]),
};

/** Checks a scope, and gives the numbers of ranks in it. */
export function rankCountsIn(scope: Scope): number[] {
  for (const [name, value] of Object.entries(scope)) {
    if (!Object.hasOwn(CHECKS, name)) {
      const known = Object.keys(CHECKS);
      const remedy = didYouMean(name, known, `use ${known.join(', ')}`);
      throw new UsageError(`the verifier has no option ${JSON.stringify(name)}; ${remedy}`);
    }
    if (value !== undefined) CHECKS[name as keyof Scope](name, value);
  }
  const { counts, root = 0, ranks = counts?.length ?? DEFAULT_RANKS } = scope;
  const [least, most] = typeof ranks === 'number' ? [ranks, ranks] : ranks;
  if (counts && scope.count !== undefined) throw new UsageError('give count or counts, not both');
  if (counts && (least !== counts.length || most !== counts.length)) {
    throw new UsageError(`counts has ${counts.length} entries; give as many ranks, or no ranks`);
  }
  if (root >= most) throw new UsageError(`root ${root} needs more ranks than ${most}`);
  const first = Math.max(least, root + 1);
  return Array.from({ length: most - first + 1 }, (_, index) => first + index);
}
