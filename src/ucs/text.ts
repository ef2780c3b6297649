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

/** Decodes a user's text file, however it was saved, into a string with `\n` line ends. */
export function decodeText(bytes: Uint8Array, fileName: string): string {
  const refusal = `${fileName} is not UTF-8 or UTF-16 text; save it as UTF-8`;
  let text: string;
  try {
    text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new UsageError(refusal, { cause });
  }
  if (text.includes('\0')) throw new UsageError(refusal);
  return text.replace(/^\uFEFF+/, '').replace(/\r\n?/g, '\n');
}
