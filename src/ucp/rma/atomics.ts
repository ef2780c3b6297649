/** In the order of UCX's opcodes. */
export const ATOMIC_OPERATIONS = ['add', 'swap', 'cswap', 'and', 'or', 'xor'] as const;
export type AtomicOperation = (typeof ATOMIC_OPERATIONS)[number];

/** Operands travel as two 64-bit integers: the operand, and what cswap compares with. */
export const OPERAND_BYTES = 16;

export function readUnsigned({ buffer, byteOffset, length }: Uint8Array): bigint {
  const view = new DataView(buffer, byteOffset, length);
  return length === 4 ? BigInt(view.getUint32(0, true)) : view.getBigUint64(0, true);
}

export function writeUnsigned({ buffer, byteOffset, length }: Uint8Array, value: bigint): void {
  const view = new DataView(buffer, byteOffset, length);
  if (length === 4) view.setUint32(0, Number(BigInt.asUintN(32, value)), true);
  else view.setBigUint64(0, value, true);
}

/** Gives the old value. It is atomic even in shared memory that other threads work on. */
export function applyAtomic(
  operation: AtomicOperation,
  { buffer, byteOffset, length }: Uint8Array,
  operand: bigint,
  compare: bigint,
): bigint {
  const method = operation === 'swap' ? 'exchange' : operation;
  if (length === 8) {
    const cell = new BigUint64Array(buffer, byteOffset, 1);
    if (method === 'cswap') return Atomics.compareExchange(cell, 0, compare, operand);
    return Atomics[method](cell, 0, operand);
  }
  const cell = new Uint32Array(buffer, byteOffset, 1);
  const [value, expected] = [operand, compare].map((each) => Number(BigInt.asUintN(32, each)));
  if (method === 'cswap') return BigInt(Atomics.compareExchange(cell, 0, expected, value));
  return BigInt(Atomics[method](cell, 0, value));
}
