import type { TypedArray } from './element-types.js';

/** `into = left ∘ right`, on arrays of one length. `into` may be either operand. */
export type Kernel = (left: TypedArray, right: TypedArray, into: TypedArray) => void;

export type Combine<T> = (left: T, right: T) => T;

function loopOver<T>(combine: Combine<T>): (left: T[], right: T[], into: T[]) => void {
  // Four at a time, because V8 checks the three arrays again on each turn of a loop.
  const stretch = (left: T[], right: T[], into: T[], i: number, end: number): void => {
    while (i < end) {
      into[i] = combine(left[i], right[i++]);
      into[i] = combine(left[i], right[i++]);
      into[i] = combine(left[i], right[i++]);
      into[i] = combine(left[i], right[i++]);
    }
  };
  return (left, right, into) => {
    const count = into.length;
    let i = 0;
    for (; i < count % 4; i++) into[i] = combine(left[i], right[i]);
    // In many short calls, so that even the first long vector gets the compiled loop.
    for (; i < count; i += 1024) stretch(left, right, into, i, Math.min(count, i + 1024));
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
