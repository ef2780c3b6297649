import { UsageError } from './errors.js';

function encodingOf(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  // Without a byte-order mark, UTF-16 shows in the zero half of its first ASCII character.
  if (bytes.length >= 2 && first !== 0 && second === 0) return 'utf-16le';
  if (bytes.length >= 2 && first === 0 && second !== 0) return 'utf-16be';
  return 'utf-8';
}

function decodeStrictly(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function tidy(text: string): string {
  return text.replace(/^\uFEFF+/, '').replace(/\r\n?/g, '\n');
}

/**
 * Decodes a user's text file, however it was saved, into a string with `\n` line ends.
 *
 * @param comments matches each of the file's comments, whose code page then does not matter
 */
export function decodeText(bytes: Uint8Array, fileName: string, comments?: RegExp): string {
  const exact = decodeStrictly(bytes);
  const text = tidy(exact ?? new TextDecoder(encodingOf(bytes)).decode(bytes));
  const isReadable =
    exact !== undefined || (comments && !text.replace(comments, '').includes('\uFFFD'));
  if (isReadable && !text.includes('\0')) return text;
  throw new UsageError(`${fileName} is not UTF-8 or UTF-16 text; save it as UTF-8`);
}
