// The arithmetic of a Cartesian grid, whose ranks are numbered row by row.
import { checkInteger } from '../ucg/cluster.js';
import type { Group } from '../ucg/group.js';
import { UsageError } from '../ucs/errors.js';
import { checkOptions, checkRank, describeValue } from './arguments.js';
import { PROC_NULL, type Neighbor } from './envelope.js';
import type { Wish } from './split.js';

export interface CartesianOptions<Dims extends readonly number[] = readonly number[]> {
  /** The ranks along each dimension. A 0 is chosen so that the grid takes all the ranks. */
  readonly dims: Dims;
  /** Whether each dimension wraps round. By default none does. */
  readonly periods?: readonly boolean[];
}

export type GridShape = Required<CartesianOptions>;

/** A wish with a shape makes a grid. */
export type Founding = Wish & { readonly shape?: GridShape };

function product(factors: readonly number[]): number {
  return factors.reduce((total, factor) => total * factor, 1);
}

/** Every way to write `whole` as so many factors, the largest first. */
function* factorings(whole: number, parts: number, largest: number): Generator<number[]> {
  if (whole === 1) return yield new Array<number>(parts).fill(1);
  if (parts === 0) return;
  for (let factor = 2; factor <= Math.min(largest, whole); factor++) {
    if (whole % factor !== 0) continue;
    for (const rest of factorings(whole / factor, parts - 1, factor)) yield [factor, ...rest];
  }
}

/** As `MPI_Dims_create`: the factors that are closest to each other. */
function balancedFactors(whole: number, parts: number): number[] {
  const spread = (factors: number[]): number => factors[0] - factors[parts - 1];
  return [...factorings(whole, parts, whole)].reduce((best, other) =>
    spread(other) < spread(best) ? other : best,
  );
}

function chooseDims(dims: readonly number[], size: number): number[] {
  const given = dims.filter((dim) => dim > 0);
  const [fixed, free] = [product(given), dims.length - given.length];
  const grid = `a grid of [${dims.join(', ')}]`;
  if (fixed > size) throw new UsageError(`${grid} needs ${fixed} ranks, but there are ${size}`);
  if (free === 0) return given;
  if (size % fixed !== 0) {
    const problem = `${grid} cannot take all ${size} ranks, which are no multiple of ${fixed}`;
    throw new UsageError(`${problem}; give every dimension to leave some ranks out`);
  }
  const chosen = balancedFactors(size / fixed, free);
  return dims.map((dim) => dim || (chosen.shift() as number));
}

/** A list with an entry for each dimension. */
function checkPerDimension(name: string, list: readonly unknown[], count: number): void {
  if (Array.isArray(list) && list.length === count) return;
  const given = Array.isArray(list) ? list.length : describeValue(list);
  throw new UsageError(
    `${name} must have an entry for each of the ${count} dimensions, not ${given}`,
  );
}

function checkFlags(name: string, flags: readonly boolean[], count: number): boolean[] {
  checkPerDimension(name, flags, count);
  return Array.from(flags, (flag: unknown, index) => {
    // C's 0 and 1 mean the same.
    if (typeof flag === 'boolean' || flag === 0 || flag === 1) return Boolean(flag);
    throw new UsageError(`${name}[${index}] must be true or false, not ${describeValue(flag)}`);
  });
}

export function wishForGrid(options: CartesianOptions, { rank, size }: Group): Founding {
  checkOptions(options, ['dims', 'periods']);
  const { dims } = options;
  if (!Array.isArray(dims)) {
    throw new UsageError(`dims must be a list such as [0, 0], not ${describeValue(dims)}`);
  }
  for (const [index, dim] of dims.entries()) checkInteger(`dims[${index}]`, dim, 0);
  const periods = checkFlags('periods', options.periods ?? dims.map(() => false), dims.length);
  const shape = { dims: chooseDims(dims, size), periods };
  const terms = { name: 'dims or periods', values: [...shape.dims, ...periods.map(Number)] };
  return { color: rank < product(shape.dims) ? 0 : undefined, shape, terms };
}

/** Ranks belong together if they agree in every dimension that is dropped. */
export function wishForSubGrid(
  grid: GridShape,
  coords: readonly number[],
  keep: readonly boolean[],
): Founding {
  const kept = checkFlags('the list', keep, grid.dims.length);
  const isKept = (_: unknown, dimension: number): boolean => kept[dimension];
  const corner = coords.map((coord, dimension) => (kept[dimension] ? 0 : coord));
  return {
    color: rankIn(grid, corner) as number,
    shape: { dims: grid.dims.filter(isKept), periods: grid.periods.filter(isKept) },
    terms: { name: 'dimensions to keep', values: kept.map(Number) },
  };
}

export function coordsIn({ dims }: GridShape, rank: number): number[] {
  checkRank('the rank', rank, product(dims));
  return dims.map((dim, index) => Math.floor(rank / product(dims.slice(index + 1))) % dim);
}

function checkWhole(name: string, value: number): void {
  if (Number.isSafeInteger(value)) return;
  throw new UsageError(`${name} must be an integer, not ${describeValue(value)}`);
}

export function rankIn({ dims, periods }: GridShape, coords: readonly number[]): Neighbor {
  checkPerDimension('the coordinates', coords, dims.length);
  for (const coord of coords) checkWhole('a coordinate', coord);
  let rank = 0;
  for (const [index, dim] of dims.entries()) {
    const wrapped = ((coords[index] % dim) + dim) % dim;
    if (wrapped !== coords[index] && !periods[index]) return PROC_NULL;
    rank = rank * dim + wrapped;
  }
  return rank;
}

export function shiftIn(
  grid: GridShape,
  coords: readonly number[],
  dimension: number,
  distance: number,
): { source: Neighbor; dest: Neighbor } {
  if (!Number.isInteger(dimension) || coords[dimension] === undefined) {
    const range = `from 0 to ${coords.length - 1}`;
    throw new UsageError(`the dimension must be ${range}, not ${describeValue(dimension)}`);
  }
  checkWhole('the distance', distance);
  const away = (by: number): Neighbor =>
    rankIn(grid, coords.with(dimension, coords[dimension] + by));
  return { source: away(-distance), dest: away(distance) };
}
