import type { Readable } from 'node:stream';
import { isatty } from 'node:tty';
import type { JobOptions, StreamName } from './job-options.js';
import type { RankProcess } from './rank-process.js';

const NEWLINE = 0x0a;
/** With this much waiting for a slow reader, the ranks wait too. */
const BACKLOG_BYTES = 4 << 20;
/** A longer line is passed on in pieces. */
const LONGEST_LINE_BYTES = 64 << 20;
const PROMPT_DELAY_MS = 100;

interface Source {
  readonly rank: number;
  readonly stream: StreamName;
}

/** Passes on the ranks' output in whole lines, so that two ranks never share one. */
export class JobOutput {
  /** Both streams share one queue, since they often lead to one pipe. */
  private written: Promise<void> = Promise.resolve();
  private backlog = 0;
  private readonly paused = new Set<Readable>();
  /** Who left the last line of each stream unfinished. */
  private readonly openLine: { [Name in StreamName]?: Source } = {};

  constructor(
    private readonly options: JobOptions,
    private readonly onReaderGone: () => void,
  ) {}

  follow(rank: number, process: RankProcess): void {
    for (const stream of ['stdout', 'stderr'] as const) this.split({ rank, stream }, process);
  }

  /** Settles once all the output has been written. */
  flushed(): Promise<void> {
    if (this.openLine.stderr) this.emit(this.openLine.stderr, Buffer.from('\n'));
    return this.written;
  }

  private split(source: Source, rank: RankProcess): void {
    const pipe = rank[source.stream];
    let held: Buffer[] = [];
    let heldBytes = 0;
    const release = (): void => {
      if (heldBytes > 0) this.emit(source, Buffer.concat(held));
      [held, heldBytes] = [[], 0];
    };
    const hold = (bytes: Buffer): void => {
      held.push(bytes);
      heldBytes += bytes.length;
    };
    // A question to a person at a terminal has no line end, and must still be seen.
    const mayPrompt = source.rank === this.options.stdinRank && isatty(0);
    const prompt = mayPrompt ? setTimeout(release, PROMPT_DELAY_MS).unref() : undefined;

    pipe.on('close', release).on('data', (chunk: Buffer) => {
      const linesEnd = chunk.lastIndexOf(NEWLINE) + 1;
      hold(chunk.subarray(0, linesEnd));
      if (linesEnd > 0 || heldBytes > LONGEST_LINE_BYTES) release();
      hold(chunk.subarray(linesEnd));
      prompt?.refresh();
      if (this.backlog > BACKLOG_BYTES && rank.alive) this.paused.add(pipe.pause());
    });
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
  const tagged = bytes.toString('latin1').replace(/\n(?!$)/g, `\n${tag}`);
  return Buffer.from(startsMidLine ? tagged : tag + tagged, 'latin1');
}
