import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { messageOf, UsageError } from '../ucs/errors.js';
import { formatSize } from '../ucs/sizes.js';
import { decodeText } from '../ucs/text.js';

const CHUNK_BYTES = 1 << 16;

const CAUSES: Record<string, string> = {
  ENOENT: 'does not exist; check the path',
  EISDIR: 'is a folder; name a file',
  EACCES: 'may not be read; check its permissions',
};

/** Reads in chunks, so that a pipe or a device meets the limit too. */
function readUpTo(path: string, maxBytes: number): Uint8Array | undefined {
  const file = openSync(path, 'r');
  try {
    const { size } = fstatSync(file);
    if (size > maxBytes) return undefined;
    const chunks: Buffer[] = [];
    for (let total = 0; total <= maxBytes;) {
      const chunk = Buffer.allocUnsafe(Math.max(size - total, CHUNK_BYTES));
      const length = readSync(file, chunk);
      if (length === 0) return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, length));
      total += length;
    }
    return undefined;
  } finally {
    closeSync(file);
  }
}

/**
 * The one way in for users' text files.
 *
 * @param kind what the file is, for messages: "hostfile", "policy"
 * @param comments what may be in any code page
 */
export function readTextFile(
  path: string,
  kind: string,
  maxBytes: number,
  comments?: RegExp,
): string {
  const name = `${kind} ${path}`;
  let bytes: Uint8Array | undefined;
  try {
    bytes = readUpTo(path, maxBytes);
  } catch (cause) {
    const known = CAUSES[(cause as NodeJS.ErrnoException).code ?? ''];
    throw new UsageError(`${name} ${known ?? `cannot be read: ${messageOf(cause)}`}`, { cause });
  }
  if (bytes === undefined) {
    throw new UsageError(
      `${name} is over the limit of ${formatSize(maxBytes)} bytes; check the path`,
    );
  }
  return decodeText(bytes, name, comments);
}
