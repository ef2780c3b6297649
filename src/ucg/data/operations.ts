import { UsageError } from '../../ucs/errors.js';
import { didYouMean } from '../../ucs/suggest.js';
import { checkInteger } from '../cluster.js';
import type { ElementType, TypedArray } from './element-types.js';
import {
  elementwiseKernel,
  locationKernel,
  userKernel,
  type Combine,
  type Kernel,
} from './kernels.js';

/** How an operation combines each family of types. Storing the result wraps it, as C does. */
interface Elementwise {
  readonly integer: Combine<number>;
  readonly float?: Combine<number>;
  readonly bigint: Combine<bigint>;
}

const ELEMENTWISE = {
  sum: { integer: (a, b) => (a + b) | 0, float: (a, b) => a + b, bigint: (a, b) => a + b },
  prod: { integer: Math.imul, float: (a, b) => a * b, bigint: (a, b) => a * b },
  min: { integer: Math.min, float: Math.min, bigint: (a, b) => (a < b ? a : b) },
  max: { integer: Math.max, float: Math.max, bigint: (a, b) => (a > b ? a : b) },
  land: logical((a, b) => a && b),
  lor: logical((a, b) => a || b),
  lxor: logical((a, b) => a !== b),
  band: { integer: (a, b) => a & b, bigint: (a, b) => a & b },
  bor: { integer: (a, b) => a | b, bigint: (a, b) => a | b },
  bxor: { integer: (a, b) => a ^ b, bigint: (a, b) => a ^ b },
} satisfies Record<string, Elementwise>;

function logical(truth: Combine<boolean>): Elementwise {
  const onNumbers: Combine<number> = (a, b) => Number(truth(a !== 0, b !== 0));
  const bigint: Combine<bigint> = (a, b) => BigInt(truth(a !== 0n, b !== 0n));
  return { integer: onNumbers, float: onNumbers, bigint };
}

/** A NaN beats any number, as in `min` and `max`, and ties with another. */
function isOnlyNaN(a: number | bigint, b: number | bigint): boolean {
  return Number.isNaN(a) && !Number.isNaN(b);
}

/** These work on pairs of elements: a value, then its index. */
const LOCATING = {
  minloc: locationKernel((a, b) => a < b || isOnlyNaN(a, b)),
  maxloc: locationKernel((a, b) => a > b || isOnlyNaN(a, b)),
};

export type OperationName = keyof typeof ELEMENTWISE | keyof typeof LOCATING;

const OPERATION_NAMES = Object.keys({ ...ELEMENTWISE, ...LOCATING }) as OperationName[];

export interface UserOperation<Buffer extends TypedArray = TypedArray> {
  /** Unless this is true, the operands are combined in rank order. */
  readonly commutative?: boolean;
  /** The elements in one item, which is never split. The default is 1. */
  readonly width?: number;
  /** `inout = input ∘ inout`, for each of the whole items in the two arrays. */
  apply(input: Buffer, inout: Buffer): void;
}

export type Operation<Buffer extends TypedArray = TypedArray> =
  OperationName | UserOperation<Buffer>;

/** An operation, ready for one element type. */
export interface Reduction {
  readonly name: OperationName | 'user-defined';
  readonly commutative: boolean;
  readonly width: number;
  readonly kernel: Kernel;
}

const builtIn = new Map<ElementType, Map<string, Reduction>>();

function buildReduction(name: OperationName, type: ElementType): Reduction {
  if (name === 'minloc' || name === 'maxloc') {
    return { name, commutative: true, width: 2, kernel: LOCATING[name] };
  }
  if (!OPERATION_NAMES.includes(name)) {
    const remedy = didYouMean(name, OPERATION_NAMES, `use one of ${OPERATION_NAMES.join(', ')}`);
    throw new UsageError(`unknown operation ${JSON.stringify(name)}; ${remedy}`);
  }
  const combine = (ELEMENTWISE[name] as Elementwise)[type.family] as Combine<unknown> | undefined;
  if (!combine) throw new UsageError(`${name} works on integers, not on a ${type.name}`);
  const kernel = elementwiseKernel(combine, `${name} ${type.name}`);
  return { name, commutative: true, width: 1, kernel };
}

export function reductionFor(operation: Operation, type: ElementType): Reduction {
  if (typeof operation === 'string') {
    let known = builtIn.get(type);
    if (!known) builtIn.set(type, (known = new Map()));
    let reduction = known.get(operation);
    if (!reduction) known.set(operation, (reduction = buildReduction(operation, type)));
    return reduction;
  }
  if (typeof operation !== 'object' || typeof operation?.apply !== 'function') {
    throw new UsageError(
      "op must be a name such as 'sum', or { commutative, apply(input, inout) }",
    );
  }
  if (operation.apply.constructor.name === 'AsyncFunction') {
    throw new UsageError(
      "an operation's apply cannot be async: it must set inout before it returns",
    );
  }
  const { commutative, width = 1 } = operation;
  checkInteger("an operation's width", width, 1);
  const kernel = userKernel((input, inout) => operation.apply(input, inout));
  return { name: 'user-defined', commutative: commutative === true, width, kernel };
}
