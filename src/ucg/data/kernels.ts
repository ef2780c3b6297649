import type { TypedArray } from './element-types.js';

/** `into[k + n] = left[i + n] ∘ right[j + n]` for n below `count`. `into` may be either operand. */
export type Kernel = (
  left: TypedArray,
  i: number,
  right: TypedArray,
  j: number,
  into: TypedArray,
  k: number,
  count: number,
) => void;

export type Combine<T> = (left: T, right: T) => T;

type Loop<T> = (l: T[], i: number, r: T[], j: number, into: T[], k: number, count: number) => void;

function loopOver<T>(combine: Combine<T>): Loop<T> {
  return (left, i, right, j, into, k, count) => {
    const end = k + count;
    for (; k + 4 <= end; i += 4, j += 4, k += 4) {
      into[k] = combine(left[i], right[j]);
      into[k + 1] = combine(left[i + 1], right[j + 1]);
      into[k + 2] = combine(left[i + 2], right[j + 2]);
      into[k + 3] = combine(left[i + 3], right[j + 3]);
    }
    for (; k < end; i++, j++, k++) into[k] = combine(left[i], right[j]);
  };
}

/**
 * V8 compiles a loop for the array types and callees that it has seen there, so one loop shared by
 * all kernels would be several times slower. Each gets its own copy of the code, where allowed.
 */
export function elementwiseKernel<T>(combine: Combine<T>, label: string): Kernel {
  let ownCopy = loopOver;
  try {
    ownCopy = new Function(`/* ${label} */ return ${loopOver}`)() as typeof loopOver;
  } catch {
    // A content security policy forbids new code; the shared loop gives the same results.
  }
  return ownCopy(combine) as unknown as Kernel;
}

/** For (value, index) pairs: keeps the better value, and on a tie the lower index. */
export function locationKernel(
  better: (a: number | bigint, b: number | bigint) => boolean,
): Kernel {
  return (left, i, right, j, into, k, count) => {
    for (let n = 0; n < count; n += 2) {
      const [a, b] = [left[i + n], right[j + n]];
      const leftWins = better(a, b) || (!better(b, a) && left[i + n + 1] <= right[j + n + 1]);
      const index = leftWins ? left[i + n + 1] : right[j + n + 1];
      into[k + n] = leftWins ? a : b;
      into[k + n + 1] = index;
    }
  };
}

/** Adapts a user's `inout = input ∘ inout` to three operands. */
export function userKernel(apply: (input: TypedArray, inout: TypedArray) => void): Kernel {
  return (left, i, right, j, into, k, count) => {
    const input = left.subarray(i, i + count);
    const operand = right.subarray(j, j + count);
    if (right === into && j === k) return apply(input, operand);
    const result = operand.slice();
    apply(input, result);
    (into as Uint8Array).set(result as Uint8Array, k);
  };
}
