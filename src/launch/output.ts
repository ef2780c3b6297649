import type { Readable } from 'node:stream';
import { isatty } from 'node:tty';
import type { JobOptions } from './job-options.js';
import type { StreamName } from './stream-name.js';
import type { RankProcess } from './rank-process.js';

const NEWLINE = 0x0a;
const CARRIAGE_RETURN = 0x0d;
/** With this much waiting for a slow reader, the ranks wait too. */
const BACKLOG_BYTES = 4 << 20;
/** A longer line is passed on in pieces. */
const LONGEST_LINE_BYTES = 64 << 20;
const UNFINISHED_LINE_MS = 100;

interface Source {
  readonly rank: number;
  readonly stream: StreamName;
  /** The unfinished line. */
  held: Buffer[];
  heldBytes: number;
  isRedrawn?: boolean;
  timer?: NodeJS.Timeout;
}

/** Passes on the ranks' output in whole lines, so that two ranks never share one. */
export class JobOutput {
  /** Both streams share one queue, since they often lead to one pipe. */
  private written: Promise<void> = Promise.resolve();
  private backlog = 0;
  private readonly sources = new Map<string, Source>();
  private readonly paused = new Set<Readable>();
  /** Who left the last line of each stream unfinished. */
  private readonly openLine: { [Name in StreamName]?: Source } = {};

  constructor(
    private readonly options: JobOptions,
    private readonly onReaderGone: () => void,
  ) {}

  follow(rank: number, process: RankProcess): void {
    for (const stream of ['stdout', 'stderr'] as const) {
      const pipe = process[stream];
      pipe.on('close', () => this.release(this.sourceOf(rank, stream)));
      pipe.on('data', (chunk: Buffer) => {
        this.take(rank, stream, chunk);
        if (this.backlog > BACKLOG_BYTES && process.alive) this.paused.add(pipe.pause());
      });
    }
  }

  take(rank: number, stream: StreamName, chunk: Buffer): void {
    const source = this.sourceOf(rank, stream);
    const linesEnd = chunk.lastIndexOf(NEWLINE) + 1;
    source.held.push(chunk.subarray(0, linesEnd));
    if (linesEnd > 0 || source.heldBytes > LONGEST_LINE_BYTES) this.release(source);
    if (linesEnd > 0) source.isRedrawn = false;
    if (linesEnd === chunk.length) return;
    source.held.push(chunk.subarray(linesEnd));
    source.heldBytes += chunk.length - linesEnd;
    source.isRedrawn ||= chunk.includes(CARRIAGE_RETURN, linesEnd);
    // A progress bar has no line end, nor has a question to a person, and both must be seen.
    if (source.isRedrawn || (rank === this.options.stdinRank && isatty(0))) {
      source.timer ??= setTimeout(() => this.release(source), UNFINISHED_LINE_MS).unref();
    }
  }

  /** Settles once all the output has been written. */
  flushed(): Promise<void> {
    for (const source of this.sources.values()) this.release(source);
    if (this.openLine.stderr) this.emit(this.openLine.stderr, Buffer.from('\n'));
    return this.written;
  }

  private sourceOf(rank: number, stream: StreamName): Source {
    const key = `${rank} ${stream}`;
    const source = this.sources.get(key) ?? { rank, stream, held: [], heldBytes: 0 };
    this.sources.set(key, source);
    return source;
  }

  private release(source: Source): void {
    const bytes = Buffer.concat(source.held);
    clearTimeout(source.timer);
    [source.held, source.heldBytes, source.timer] = [[], 0, undefined];
    if (bytes.length > 0) this.emit(source, bytes);
  }

  private emit(source: Source, bytes: Buffer): void {
    const { rank, stream } = source;
    const { onOutput, tagOutput } = this.options;
    if (onOutput) return onOutput(bytes.toString(), rank, stream);
    const open = this.openLine[stream];
    if (open && open !== source) this.write(stream, Buffer.from('\n'));
    this.openLine[stream] = bytes.at(-1) === NEWLINE ? undefined : source;
    this.write(stream, tagOutput ? tagLines(bytes, source, open === source) : bytes);
  }

  private write(stream: StreamName, bytes: Buffer): void {
    this.backlog += bytes.length;
    this.written = this.written.then(async () => {
      const error = await new Promise((resolve) => process[stream].write(bytes, resolve));
      if (error) this.onReaderGone();
      this.backlog -= bytes.length;
      if (this.backlog > 0) return;
      for (const pipe of this.paused) pipe.resume();
      this.paused.clear();
    });
  }
}

function tagLines(bytes: Buffer, { rank, stream }: Source, startsMidLine: boolean): Buffer {
  const tag = `[1,${rank}]<${stream}>:`;
  // Latin-1 maps bytes to characters one to one, so any encoding passes through.
  const tagged = bytes.toString('latin1').replace(/\n(?!$)|\r(?!\n)/g, `$&${tag}`);
  return Buffer.from(startsMidLine ? tagged : tag + tagged, 'latin1');
}
