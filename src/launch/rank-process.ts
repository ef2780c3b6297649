import { spawn, type ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { onJsonLines, sendJsonLine } from '../mpi/bootstrap/lines.js';
import type { Mistake } from '../mpi/diagnosis/mistake.js';
import type { ControlMessage, RankStage } from './job-options.js';
import type { RankCommand } from './prepare-code.js';
import { HAS_PROCESS_GROUPS, type Reaper } from './reaper.js';

export const CONTROL_FD = 3;
/** On Windows, a write to a plain pipe would wait behind the pending read. Elsewhere they are alike. */
const CONTROL_PIPE = 'overlapped';

/** A daemon that a rank started can hold its pipes open for ever; this is how long we wait. */
const PIPE_LINGER_MS = 300;

export class RankProcess {
  stage: RankStage = 'starting';
  /** Its exit status, the signal that killed it, or why it never ran. */
  exit: number | NodeJS.Signals | Error | undefined;
  /** The uncaught exception that it reported. */
  error: string | undefined;
  /** The wrong call behind that, if there was one. */
  mistake: Mistake | undefined;
  /** Whether the launcher ended it, so that how it ended says nothing. */
  terminated = false;
  onMessage: (message: ControlMessage) => void = () => undefined;
  /** Settles once it has exited and all that it wrote has been read. */
  readonly ended: Promise<void>;
  readonly stdout: Readable;
  readonly stderr: Readable;
  private exited = false;
  private readonly control: Socket;
  private readonly child: ChildProcess;

  constructor(
    { argv: [executable, ...args], cwd }: RankCommand,
    env: NodeJS.ProcessEnv,
    readsStdin: boolean,
    reaper: Reaper,
  ) {
    const child = spawn(executable, args, {
      cwd,
      env,
      detached: HAS_PROCESS_GROUPS,
      stdio: [readsStdin ? 'inherit' : 'ignore', 'pipe', 'pipe', CONTROL_PIPE],
    });
    this.child = child;
    child.on('error', (error) => (this.exit ??= error));
    if (!child.stdout || !child.stderr)
      throw new Error(
        'the launcher has run out of file descriptors; raise ulimit -n, or use fewer ranks',
      );
    this.stdout = child.stdout;
    this.stderr = child.stderr;
    this.control = child.stdio[CONTROL_FD] as Socket;
    // Writing to a rank that has just died fails, and its exit tells the story.
    this.control.on('error', () => undefined);
    onJsonLines<ControlMessage>(this.control, (message) => this.onMessage(message));

    const { pid } = child;
    if (pid !== undefined) reaper.watch(pid);
    child.on('exit', () => {
      this.exited = true;
      if (pid !== undefined) reaper.forget(pid);
      this.closePipesSoon();
    });
    this.ended = new Promise((resolve) => {
      child.on('close', (code, signal) => {
        this.exit ??= signal ?? code ?? 0;
        resolve();
      });
    });
  }

  get alive(): boolean {
    return !this.exited && this.child.pid !== undefined;
  }

  send(message: ControlMessage): void {
    sendJsonLine(this.control, message);
  }

  private closePipesSoon(): void {
    const pipes = [this.stdout, this.stderr, this.control];
    // The immediate comes after one more round of reading, however late the timer was.
    const close = (): unknown => setImmediate(() => pipes.forEach((pipe) => pipe.destroy()));
    setTimeout(close, PIPE_LINGER_MS).unref();
  }
}
