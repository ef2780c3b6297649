import { checkInteger } from '../ucg/cluster.js';
import { elementTypeOf, type ElementType, type TypedArray } from '../ucg/data/element-types.js';
import type { Invocation } from '../ucg/engine/workspace.js';
import type { Group } from '../ucg/group.js';
import { UsageError } from '../ucs/errors.js';
import { checkOptions, describeValue } from './arguments.js';
import { Footprint, type Claim, type Run } from './diagnosis/footprint.js';
import { bcast, type RootOptions } from './invocations.js';

/** In elements. */
export interface StridedOptions {
  /** Where the first block starts. 0 by default. */
  readonly offset?: number;
  /** How many blocks there are. */
  readonly count: number;
  /** From the start of one block to the start of the next. */
  readonly stride: number;
  /** 1 by default. */
  readonly blockLength?: number;
}

/** Evenly spaced blocks of an array. They travel packed, as the message of an ordinary buffer. */
export class Strided {
  /** @internal */
  constructor(
    /** @internal */ readonly array: TypedArray,
    private readonly layout: Required<StridedOptions>,
  ) {}

  /** The elements in all the blocks. */
  get length(): number {
    return this.layout.count * this.layout.blockLength;
  }

  get [Symbol.toStringTag](): 'Strided' {
    return 'Strided';
  }

  /** @internal */
  room(): TypedArray {
    // Not the array's own constructor: a subclass, such as `Buffer`, may take other arguments.
    const { name } = elementTypeOf(this.array) as ElementType;
    return new (Reflect.get(globalThis, name) as new (length: number) => TypedArray)(this.length);
  }

  /** @internal */
  pack(packed = this.room()): TypedArray {
    for (let index = 0; index < packed.length; index++)
      packed[index] = this.array[this.place(index)];
    return packed;
  }

  /** @internal A short message fills the first blocks. */
  unpack(packed: TypedArray, count = packed.length): void {
    for (let index = 0; index < count; index++) this.array[this.place(index)] = packed[index];
  }

  /** @internal */
  footprint(): Footprint {
    const { offset, count, stride, blockLength } = this.layout;
    const starts = Array.from({ length: count }, (_, block) => offset + block * stride);
    return new Footprint(
      this.array,
      starts.map((start): Run => [start, start + blockLength]),
    );
  }

  private place(index: number): number {
    const { offset, stride, blockLength } = this.layout;
    return offset + Math.floor(index / blockLength) * stride + (index % blockLength);
  }
}

/** A buffer for point-to-point calls and `bcast`, such as a column or a tile of a matrix. */
export function strided(array: TypedArray, options: StridedOptions): Strided {
  if (elementTypeOf(array) === undefined) {
    throw new UsageError(`strided needs a typed array, not ${describeValue(array)}`);
  }
  checkOptions(options, ['offset', 'count', 'stride', 'blockLength']);
  const { offset = 0, count, stride, blockLength = 1 } = options;
  const layout = { offset, count, stride, blockLength };
  for (const [name, value] of Object.entries(layout)) checkInteger(`strided's ${name}`, value, 0);
  if (count > 1 && stride < blockLength) {
    const problem = `blocks of ${blockLength} elements overlap at a stride of ${stride}`;
    throw new UsageError(`${problem}; the stride goes from one block's start to the next one's`);
  }
  const end = count * blockLength === 0 ? 0 : offset + (count - 1) * stride + blockLength;
  if (end > array.length) {
    const problem = `strided's last block ends with element ${end - 1}`;
    throw new UsageError(`${problem}, but the array has only ${array.length} elements`);
  }
  return new Strided(array, layout);
}

/** A collective that may work on a packed copy of the program's buffer. */
export interface Staged extends Invocation {
  readonly stage?: { claim(): Claim; before(): void; after(): void };
}

export function stridedBcast(group: Group, buffer: Strided, options: RootOptions): Staged {
  const packed = buffer.room();
  const invocation = bcast(group, packed, options);
  const isRoot = group.rank === invocation.call.root;
  const stage = {
    claim: (): Claim => (isRoot ? { reads: buffer.footprint() } : { writes: buffer.footprint() }),
    before: (): void => void (isRoot && buffer.pack(packed)),
    after: (): void => void (isRoot || buffer.unpack(packed)),
  };
  return { ...invocation, stage };
}
