import { NO_PAYLOAD } from '../../transport/frame.js';
import { bytesOf } from '../../ucp/data/bytes.js';
import { borrowBuffer, returnBuffer } from '../../ucs/buffer-pool.js';
import type { Call } from '../call.js';
import type { ElementType, TypedArray } from '../data/element-types.js';
import type { Reduction } from '../data/operations.js';
import { INPUT, OUTPUT } from '../program.js';
import { isInBounds, type Memory, type Region } from '../region.js';
import type { Copy, Reduce } from '../steps.js';
import { DeferredCopy } from './deferred-copy.js';

/** Below this, making a copy is cheaper than avoiding it. */
const DEFERRED_BYTES = 16 * 1024;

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

interface Storage {
  readonly buffer: ArrayBufferLike;
  readonly byteOffset: number;
}

function storageIn({ buffer, byteOffset }: TypedArray): Storage {
  return { buffer, byteOffset };
}

function overlap(a: TypedArray, b: TypedArray): boolean {
  if (a.buffer !== b.buffer) return false;
  return a.byteOffset < b.byteOffset + b.byteLength && b.byteOffset < a.byteOffset + a.byteLength;
}

/** The real memory behind one call's regions, and the local steps that work on it. */
export class Workspace {
  private readonly storage: (Storage | undefined)[];
  private readonly elementSize: number;
  private deferred: DeferredCopy | undefined = undefined;

  constructor(
    private readonly invocation: Invocation,
    setup: Copy | undefined,
  ) {
    const { input, output, call } = invocation;
    this.elementSize = call.elementSize;
    const source =
      input && output && overlap(input, output) ? new Uint8Array(bytesOf(input)) : input;
    this.storage = [source && storageIn(source), output && storageIn(output)];
    if (setup === undefined) return;
    if (
      setup.from.memory.index === INPUT &&
      setup.from.count * this.elementSize >= DEFERRED_BYTES
    ) {
      this.deferred = new DeferredCopy(setup, (part) => this.copyNow(part));
    } else {
      this.copyNow(setup);
    }
  }

  bytesToRead(region: Region): Uint8Array {
    return this.bytesOf(this.forReading(region));
  }

  bytesToWrite(region: Region): Uint8Array {
    return this.bytesOf(this.forWriting(region));
  }

  copy({ from, into }: Copy): void {
    checkSameCount(from, into);
    const source = this.bytesToRead(from);
    this.bytesToWrite(into).set(source);
  }

  reduce(step: Reduce): void {
    const { reduction, call } = this.invocation;
    checkSameCount(step.left, step.into);
    checkSameCount(step.right, step.into);
    const left = this.forReading(step.left);
    const right = this.forReading(step.right);
    const into = this.forWriting(step.into);
    if (into.count === 0) return;
    if (!reduction) throw new Error(`it reduces, but ${call.collective} has no operation`);
    const result = this.elementsOf(into);
    reduction.kernel(
      left === into ? result : this.elementsOf(left),
      right === into ? result : this.elementsOf(right),
      result,
    );
  }

  /** Only after success: after a failure, a transfer may still be using the scratch memory. */
  finish(): void {
    this.deferred?.finish();
    for (let index = OUTPUT + 1; index < this.storage.length; index++) {
      const scratch = this.storage[index];
      if (scratch) returnBuffer(scratch.buffer as ArrayBuffer);
    }
  }

  private forReading(region: Region): Region {
    checkBounds(region);
    return this.deferred?.forReading(region) ?? region;
  }

  private forWriting(region: Region): Region {
    checkBounds(region);
    if (region.memory.index === INPUT && region.count > 0) {
      throw new Error("it writes to the caller's send buffer");
    }
    this.deferred?.overwritten(region);
    return region;
  }

  private copyNow({ from, into }: Copy): void {
    this.bytesOf(into).set(this.bytesOf(from));
  }

  private storageOf({ index, count }: Memory): Storage {
    return (this.storage[index] ??= {
      buffer: borrowBuffer(count * this.elementSize),
      byteOffset: 0,
    });
  }

  private bytesOf({ memory, offset, count }: Region): Uint8Array {
    if (count === 0) return NO_PAYLOAD;
    const { buffer, byteOffset } = this.storageOf(memory);
    return new Uint8Array(buffer, byteOffset + offset * this.elementSize, count * this.elementSize);
  }

  private elementsOf({ memory, offset, count }: Region): TypedArray {
    const { buffer, byteOffset } = this.storageOf(memory);
    const { type } = this.invocation;
    const length = (count * this.elementSize) / type.size;
    return type.view(buffer, byteOffset + offset * this.elementSize, length);
  }
}

function checkBounds(region: Region): void {
  if (isInBounds(region)) return;
  const { offset, count, memory } = region;
  throw new Error(
    `it uses elements ${offset} to ${offset + count} of its ${memory.kind}, which has ${memory.count}`,
  );
}

function checkSameCount(a: Region, b: Region): void {
  if (a.count !== b.count) throw new Error(`it combines ${a.count} elements with ${b.count}`);
}
