import { spawn, type ChildProcessByStdio } from 'node:child_process';
import type { Writable } from 'node:stream';
import type { SharedSession } from './shared-session.js';

/** Windows has none, and ends a process's children with it. */
const HAS_PROCESS_GROUPS = process.platform !== 'win32';

// Each line of input is the whole list of living ranks, as `kill` takes them. $1 is a folder to
// remove. In a shared session, $2 is the process group in which to look for $TOKEN.
const SCRIPT = `
folder=$1 group=$2
while read -r line; do ranks=$line; done
[ -z "$ranks" ] || kill -s KILL -- $ranks
[ -z "$ranks" ] || [ -z "$group" ] || for file in $(grep -lF "$TOKEN" /proc/[0-9]*/environ); do
  pid=\${file#/proc/}; pid=\${pid%/*}
  read -r stat <"/proc/$pid/stat" && set -- \${stat##*) } && [ "$3" = "$group" ] && kill -s KILL $pid
done
[ -z "$folder" ] || rm -rf -- "$folder"`;

function signalIfAlive(target: number, signal: NodeJS.Signals): void {
  try {
    process.kill(target, signal);
  } catch {
    // It has just ended.
  }
}

/**
 * Sees to it that a job leaves no process. Each rank leads a process group, unless they share the
 * launcher's session. A small shell cleans up after a launcher that had no chance to, as under
 * SIGKILL. The ranks cannot do that themselves: one that is in a busy loop notices nothing.
 */
export class Reaper {
  readonly ranksLeadGroups: boolean;
  private readonly ranks = new Set<number>();
  private readonly shell: ChildProcessByStdio<Writable, null, null> | undefined;
  private readonly ended: Promise<unknown> | undefined;

  /** @param token the job's, which all that it starts inherits */
  constructor(
    readonly token: string,
    readonly session: SharedSession | undefined,
    folder = '',
  ) {
    this.ranksLeadGroups = HAS_PROCESS_GROUPS && !session;
    if (!HAS_PROCESS_GROUPS) return;
    const group = `${session?.processGroup ?? ''}`;
    const shell = spawn('/bin/sh', ['-c', SCRIPT, 'ucg-reaper', folder, group], {
      env: { PATH: process.env.PATH, TOKEN: token },
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    // Without a shell the job still runs, and is cleaned up in every other case.
    shell.stdin.on('error', () => undefined);
    this.ended = new Promise((resolve) => shell.on('error', resolve).on('exit', resolve));
    this.shell = shell;
  }

  watch(rank: number): void {
    this.ranks.add(rank);
    this.tell();
  }

  /** The rank has exited, and the rest of its group follows. */
  forget(rank: number): void {
    if (this.ranksLeadGroups) signalIfAlive(-rank, 'SIGKILL');
    this.ranks.delete(rank);
    this.tell();
  }

  /** In a shared session, what the ranks have started. Once found, it stays known as an orphan. */
  findOffspring(): number[] {
    return this.session?.offspringOf(this.ranks, this.token) ?? [];
  }

  /** Signals the living ranks and all that they started. */
  signalAll(signal: NodeJS.Signals): void {
    for (const target of [...this.targets(), ...this.findOffspring()])
      signalIfAlive(target, signal);
  }

  async close(): Promise<void> {
    this.signalAll('SIGKILL');
    this.shell?.stdin.end();
    await this.ended;
  }

  private targets(): number[] {
    return Array.from(this.ranks, (rank) => (this.ranksLeadGroups ? -rank : rank));
  }

  private tell(): void {
    this.shell?.stdin.write(`${this.targets().join(' ')}\n`);
  }
}
