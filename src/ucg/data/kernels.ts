import type { TypedArray } from './element-types.js';

/** `into = left ∘ right`, on arrays of one length. `into` may be either operand. */
export type Kernel = (left: TypedArray, right: TypedArray, into: TypedArray) => void;

export type Combine<T> = (left: T, right: T) => T;

type Loop<T> = (left: T[], right: T[], into: T[], from: number, end: number) => void;

/** Many short loops, so that even the first long vector gets compiled code after a few of them. */
const STRETCH = 1024;

// It is copied as text, so it uses nothing from outside, and names no function: a bundler that
// keeps names would add a helper's call.
function loopOver<T>(combine: Combine<T>): Loop<T> {
  return (left, right, into, i, end) => {
    for (; (end - i) % 4 !== 0; i++) into[i] = combine(left[i], right[i]);
    // Four at a time, because V8 checks the three arrays again on each turn of a loop.
    while (i < end) {
      into[i] = combine(left[i], right[i++]);
      into[i] = combine(left[i], right[i++]);
      into[i] = combine(left[i], right[i++]);
      into[i] = combine(left[i], right[i++]);
    }
  };
}

/**
 * V8 compiles a loop for the array types and callees that it has seen there, so one loop shared by
 * all kernels would be several times slower. Each gets its own copy of the code, where allowed.
 */
export function elementwiseKernel<T>(combine: Combine<T>, label: string): Kernel {
  let loop = loopOver(combine);
  try {
    loop = (new Function(`/* ${label} */ return ${loopOver}`)() as typeof loopOver)(combine);
  } catch {
    // A content security policy forbids new code; the shared loop gives the same results.
  }
  const kernel = (left: T[], right: T[], into: T[]): void => {
    for (let from = 0; from < into.length; from += STRETCH) {
      loop(left, right, into, from, Math.min(from + STRETCH, into.length));
    }
  };
  return kernel as unknown as Kernel;
}

/** For (value, index) pairs: keeps the better value, and on a tie the lower index. */
export function locationKernel(
  better: (a: number | bigint, b: number | bigint) => boolean,
): Kernel {
  return (left, right, into) => {
    for (let i = 0; i < into.length; i += 2) {
      const tie = !better(left[i], right[i]) && !better(right[i], left[i]);
      const leftWins = tie ? left[i + 1] <= right[i + 1] : better(left[i], right[i]);
      const winner = leftWins ? left : right;
      into[i] = winner[i];
      into[i + 1] = winner[i + 1];
    }
  };
}

/** Adapts a user's `inout = input ∘ inout` to three operands. */
export function userKernel(apply: (input: TypedArray, inout: TypedArray) => void): Kernel {
  return (left, right, into) => {
    if (right === into) return apply(left, right);
    const result = right.slice();
    apply(left, result);
    (into as Uint8Array).set(result as Uint8Array);
  };
}
