export type NumberArray =
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | Float32Array
  | Float64Array;

export type TypedArray = NumberArray | BigInt64Array | BigUint64Array;

export interface ElementType {
  /** The typed array's name, such as `Float64Array`. */
  readonly name: string;
  readonly size: number;
  readonly family: 'integer' | 'float' | 'bigint';
  view(buffer: ArrayBufferLike, byteOffset: number, length: number): TypedArray;
}

interface TypedArrayConstructor {
  readonly name: string;
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): TypedArray;
}

function describe(Type: TypedArrayConstructor, family: ElementType['family']): ElementType {
  const view: ElementType['view'] = (buffer, offset, length) => new Type(buffer, offset, length);
  return { name: Type.name, size: Type.BYTES_PER_ELEMENT, family, view };
}

// Newer runtimes have it.
const { Float16Array } = globalThis as { Float16Array?: TypedArrayConstructor };

export const BYTE = describe(Uint8Array, 'integer');

export const ELEMENT_TYPES: readonly ElementType[] = [
  BYTE,
  ...[Int8Array, Int16Array, Uint16Array, Int32Array, Uint32Array].map((Type) =>
    describe(Type, 'integer'),
  ),
  describe(BigInt64Array, 'bigint'),
  describe(BigUint64Array, 'bigint'),
  describe(Float32Array, 'float'),
  describe(Float64Array, 'float'),
  // Seen as plain bytes, so that its sums wrap like those of every other integer.
  { ...BYTE, name: 'Uint8ClampedArray' },
  ...(Float16Array ? [describe(Float16Array, 'float')] : []),
];

const BY_NAME = new Map(ELEMENT_TYPES.map((type) => [type.name, type]));

/** Goes by the array's tag, since `instanceof` fails on arrays from a test runner's sandbox. */
export function elementTypeOf(value: unknown): ElementType | undefined {
  if (!ArrayBuffer.isView(value)) return undefined;
  return BY_NAME.get((value as TypedArray)[Symbol.toStringTag]);
}
