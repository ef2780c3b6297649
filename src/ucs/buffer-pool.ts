const SMALLEST_BYTES = 64;
/** The most that is kept for reuse. Beyond it, returned memory goes to the garbage collector. */
const KEPT_BYTES = 256 * 1024 * 1024;
const KEPT_OF_A_SIZE = 256;

const freeBySize = new Map<number, ArrayBuffer[]>();
let keptBytes = 0;

/** Rounds up to one of four sizes between powers of two, so that little is wasted. */
function sizeClass(bytes: number): number {
  if (bytes <= SMALLEST_BYTES) return SMALLEST_BYTES;
  const step = 1 << (29 - Math.clz32(Math.min(bytes, 2 ** 31)));
  return Math.ceil(bytes / step) * step;
}

/** At least `bytes` of memory, with whatever it held before. Fresh memory costs a page fault. */
export function borrowBuffer(bytes: number): ArrayBuffer {
  const size = sizeClass(bytes);
  const reused = freeBySize.get(size)?.pop();
  if (reused) keptBytes -= size;
  return reused ?? new ArrayBuffer(size);
}

export function returnBuffer(buffer: ArrayBuffer): void {
  const size = buffer.byteLength;
  let free = freeBySize.get(size);
  if (!free) freeBySize.set(size, (free = []));
  if (keptBytes + size > KEPT_BYTES || free.length === KEPT_OF_A_SIZE) return;
  keptBytes += size;
  free.push(buffer);
}
