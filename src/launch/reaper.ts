import { spawn, type ChildProcessByStdio } from 'node:child_process';
import type { Writable } from 'node:stream';

/** Windows has none, and ends a process's children with it. */
export const HAS_PROCESS_GROUPS = process.platform !== 'win32';

// Each line of input is the whole list of living ranks, as `kill` takes them. $1 is a folder to
// remove.
const SCRIPT = `
while read -r line; do ranks=$line; done
[ -z "$ranks" ] || kill -s KILL -- $ranks
[ -z "$1" ] || rm -rf -- "$1"`;

function signalIfAlive(target: number, signal: NodeJS.Signals): void {
  try {
    process.kill(target, signal);
  } catch {
    // It has just ended.
  }
}

/**
 * Sees to it that a job leaves no process. Each rank leads a process group. A small shell cleans up
 * after a launcher that had no chance to, as under SIGKILL. The ranks cannot do that themselves:
 * one that is in a busy loop notices nothing.
 */
export class Reaper {
  private readonly ranks = new Set<number>();
  private readonly shell: ChildProcessByStdio<Writable, null, null> | undefined;
  private readonly ended: Promise<unknown> | undefined;

  constructor(folder = '') {
    if (!HAS_PROCESS_GROUPS) return;
    const shell = spawn('/bin/sh', ['-c', SCRIPT, 'ucg-reaper', folder], {
      env: { PATH: process.env.PATH },
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    // Without a shell the job still runs, and is cleaned up in every other case.
    shell.stdin?.on('error', () => undefined);
    this.ended = new Promise((resolve) => shell.on('error', resolve).on('exit', resolve));
    if (shell.stdin) this.shell = shell;
  }

  watch(rank: number): void {
    this.ranks.add(rank);
    this.tell();
  }

  /** The rank has exited, and the rest of its group follows. */
  forget(rank: number): void {
    if (HAS_PROCESS_GROUPS) signalIfAlive(-rank, 'SIGKILL');
    this.ranks.delete(rank);
    this.tell();
  }

  /** Signals the living ranks and all that they started. */
  signalAll(signal: NodeJS.Signals): void {
    for (const target of this.targets()) signalIfAlive(target, signal);
  }

  async close(): Promise<void> {
    this.signalAll('SIGKILL');
    this.shell?.stdin.end();
    await this.ended;
  }

  private targets(): number[] {
    return Array.from(this.ranks, (rank) => (HAS_PROCESS_GROUPS ? -rank : rank));
  }

  private tell(): void {
    this.shell?.stdin.write(`${this.targets().join(' ')}\n`);
  }
}
