import { NO_PAYLOAD } from '../../transport/frame.js';
import { bytesOf } from '../../ucp/data/bytes.js';
import { borrowBuffer, returnBuffer } from '../../ucs/buffer-pool.js';
import type { Call } from '../call.js';
import type { ElementType, TypedArray } from '../data/element-types.js';
import type { Reduction } from '../data/operations.js';
import { OUTPUT } from '../program.js';
import type { Place } from './instructions.js';

/** A call with its data. A buffer that the call does not use is left out. */
export interface Invocation {
  readonly call: Call;
  readonly type: ElementType;
  readonly input: TypedArray | undefined;
  readonly output: TypedArray | undefined;
  readonly reduction: Reduction | undefined;
  /** The call that the program made, if it has another name: `gather` runs a gatherv. */
  readonly caller?: string;
}

function overlap(a: TypedArray, b: TypedArray): boolean {
  return a.byteOffset < b.byteOffset + b.byteLength && b.byteOffset < a.byteOffset + a.byteLength;
}

/** The real memory behind one call's places. */
export class Workspace {
  /** Indexed by `Place.memory`. Scratch memory is borrowed when it is first used. */
  private readonly buffers: (ArrayBufferLike | undefined)[];
  private readonly starts: readonly number[];

  constructor(private readonly invocation: Invocation) {
    const { output } = invocation;
    let { input } = invocation;
    if (input && input.buffer === output?.buffer && overlap(input, output)) {
      input = new Uint8Array(bytesOf(input));
    }
    this.buffers = [input?.buffer, output?.buffer];
    this.starts = [input?.byteOffset ?? 0, output?.byteOffset ?? 0];
  }

  bytesAt({ memory, memoryBytes, start, bytes }: Place): Uint8Array {
    if (bytes === 0) return NO_PAYLOAD;
    const buffer = (this.buffers[memory] ??= borrowBuffer(memoryBytes));
    return new Uint8Array(buffer, memory > OUTPUT ? start : this.starts[memory] + start, bytes);
  }

  copy(from: Place, into: Place): void {
    this.bytesAt(into).set(this.bytesAt(from));
  }

  reduce(left: Place, right: Place, into: Place): void {
    const { reduction, call } = this.invocation;
    if (!reduction) throw new Error(`it reduces, but ${call.collective} has no operation`);
    const result = this.elementsAt(into);
    reduction.kernel(
      left === into ? result : this.elementsAt(left),
      right === into ? result : this.elementsAt(right),
      result,
    );
  }

  /** Only after success: after a failure, a transfer may still be using the scratch memory. */
  release(): void {
    const { buffers } = this;
    for (let index = OUTPUT + 1; index < buffers.length; index++) {
      if (buffers[index]) returnBuffer(buffers[index] as ArrayBuffer);
    }
  }

  private elementsAt({ memory, memoryBytes, start, bytes }: Place): TypedArray {
    const { type } = this.invocation;
    const buffer = (this.buffers[memory] ??= borrowBuffer(memoryBytes));
    return type.view(
      buffer,
      memory > OUTPUT ? start : this.starts[memory] + start,
      bytes / type.size,
    );
  }
}
