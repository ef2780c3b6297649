import {
  closeSync,
  constants,
  fstatSync,
  ftruncateSync,
  openSync,
  rmSync,
  statSync,
  writeSync,
} from 'node:fs';
import { cannotWrite } from '../files/write-text.js';
import { UsageError } from '../ucs/errors.js';
import { VERSION } from '../ucs/version.js';
import { isScript } from '../files/find-package.js';
import {
  ChromeEvents,
  EVENTS_END,
  EVENTS_START,
  TRACE_FORMAT,
  TRACE_VERSION,
  type ChromeEvent,
} from './chrome-events.js';
import type { TraceHeader, TraceUpdate } from './trace.js';

function linesOf(events: readonly ChromeEvent[]): string {
  return events.map((event) => `${JSON.stringify(event)},\n`).join('');
}

/** An earlier trace stays as it is until there is something to replace it with. */
function openForWriting(path: string): number {
  if (isScript(path)) {
    throw new UsageError(`trace ${path} is named like a program; write --trace trace.json ${path}`);
  }
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats && !stats.isFile() && !stats.isDirectory()) {
      throw new Error('it is a pipe or a device; name an ordinary file');
    }
    return openSync(path, constants.O_WRONLY | constants.O_CREAT);
  } catch (cause) {
    throw cannotWrite(path, 'trace', cause);
  }
}

/**
 * A trace file that is whole JSON after every update, so that even a launcher that is killed
 * leaves one. Each update adds to its body and writes a new ending: what is open, and the outcome.
 */
export class TraceFile {
  /** Why the file could not be finished, such as a full disk. */
  error: UsageError | undefined;
  private readonly file: number;
  private readonly events: ChromeEvents;
  private opening: string;
  private bodyBytes = 0;
  private ending = '';

  constructor(
    readonly path: string,
    header: TraceHeader,
  ) {
    this.file = openForWriting(path);
    this.events = new ChromeEvents(header);
    const metadata = { format: TRACE_FORMAT, version: TRACE_VERSION, release: VERSION, ...header };
    this.opening = `{"metadata":${JSON.stringify(metadata)}${EVENTS_START}`;
  }

  update({ ended, open, outcome }: TraceUpdate): void {
    if (this.error) return;
    const { events } = this;
    const [past, present] = [ended, open].map((spans) =>
      linesOf(spans.flatMap((span) => events.ofSpan(span, outcome.time))),
    );
    const addition = this.opening + linesOf(events.takeNames()) + past;
    const ending = `${present}${JSON.stringify(events.ofOutcome(outcome))}${EVENTS_END}\n`;
    try {
      this.replaceEnding(addition + ending);
      this.bodyBytes += Buffer.byteLength(addition);
      [this.opening, this.ending] = ['', ending];
    } catch (cause) {
      this.error = cannotWrite(this.path, 'trace', cause);
      this.restoreEnding();
    }
  }

  close(): void {
    const unused = fstatSync(this.file).size === 0;
    closeSync(this.file);
    if (unused) rmSync(this.path, { force: true });
  }

  private replaceEnding(text: string): void {
    const length = Buffer.byteLength(text);
    // Spaces cover a longer ending, so the file is whole before it is cut to size too.
    const bytes = Buffer.alloc(Math.max(length, Buffer.byteLength(this.ending)), ' ');
    bytes.write(text);
    for (let done = 0; done < bytes.length;) {
      done += writeSync(this.file, bytes, done, bytes.length - done, this.bodyBytes + done);
    }
    ftruncateSync(this.file, this.bodyBytes + length);
  }

  private restoreEnding(): void {
    try {
      this.replaceEnding(this.ending);
    } catch {
      // The first failure is the one to report.
    }
  }
}
