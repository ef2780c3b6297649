// Code in a URL: deflated, and then in the base64 that needs no escapes.
import { UsageError } from '../../../../ucs/errors.js';

const MOST_BYTES = 2 ** 20;

export async function packCode(code: string): Promise<string> {
  const deflated = new Blob([code]).stream().pipeThrough(new CompressionStream('deflate'));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  return base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

export async function unpackCode(packed: string): Promise<string> {
  let length = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, next): void {
      length += chunk.length;
      if (length > MOST_BYTES) next.error();
      else next.enqueue(chunk);
    },
  });
  try {
    const binary = atob(packed.replaceAll('-', '+').replaceAll('_', '/'));
    const deflated = new Blob([Uint8Array.from(binary, (each) => each.charCodeAt(0))]).stream();
    const inflated = deflated.pipeThrough(new DecompressionStream('deflate')).pipeThrough(limit);
    return await new Response(inflated).text();
  } catch (cause) {
    const problem = length > MOST_BYTES ? 'is over 1 MiB' : 'is cut short or damaged';
    throw new UsageError(`the code in this link ${problem}; ask for the link again`, { cause });
  }
}
