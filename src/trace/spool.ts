import { closeSync, openSync, readSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { MAX_SPANS, type RecordedSpan } from './span.js';
import { makeTemporaryFolder } from '../files/temporary-folder.js';

const CHUNK_BYTES = 1 << 20;

/** The ranks cannot count each other's spans, so they stop at a size that is well past the limit. */
export const MAX_SPOOL_BYTES = 400 * MAX_SPANS;

/**
 * Nanoseconds on the computer's monotonic clock, which is the same in every process.
 *
 * @param epoch a second of that clock to count from, so that the result stays exact
 */
export function traceClock(epoch: number): number {
  const [seconds, nanoseconds] = process.hrtime();
  return (seconds - epoch) * 1e9 + nanoseconds;
}

/** The temporary file that the ranks append their spans to, from its reading end. */
export class Spool {
  readonly path = join(makeTemporaryFolder(), 'spool');
  bytesRead = 0;
  private readonly file = openSync(this.path, 'wx+');
  private readonly chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  private readonly decoder = new StringDecoder();
  private unfinished = '';

  /** The next spans, and whether more may be there already. */
  read(): { spans: RecordedSpan[]; more: boolean } {
    const length = readSync(this.file, this.chunk, 0, CHUNK_BYTES, this.bytesRead);
    this.bytesRead += length;
    const text = this.unfinished + this.decoder.write(this.chunk.subarray(0, length));
    const lines = text.split('\n');
    this.unfinished = lines.pop() ?? '';
    return { spans: lines.flatMap(parseLine), more: length === CHUNK_BYTES };
  }

  /** Once every rank has it open, the spool needs no name, and then no crash can leave it behind. */
  unlink(): void {
    try {
      rmSync(dirname(this.path), { recursive: true, force: true });
    } catch {
      // Windows refuses until the file is closed.
    }
  }

  close(): void {
    closeSync(this.file);
    this.unlink();
  }
}

function parseLine(line: string): RecordedSpan[] {
  try {
    return line === '' ? [] : [JSON.parse(line) as RecordedSpan];
  } catch {
    // A rank was killed as it wrote.
    return [];
  }
}
