import { spawn, type ChildProcessByStdio } from 'node:child_process';
import type { Writable } from 'node:stream';

/** Windows has none, and ends a process's children with it. */
export const HAS_PROCESS_GROUPS = process.platform !== 'win32';

// Each line of input is the whole list of living process groups. $1 is a folder to remove.
const SCRIPT = `
while read -r line; do groups=$line; done
[ -z "$groups" ] || kill -s KILL -- $groups
[ -z "$1" ] || rm -rf -- "$1"`;

/**
 * A small process that cleans up after a launcher which had no chance to, as under SIGKILL. The
 * ranks cannot do that themselves: one that is in a busy loop notices nothing.
 */
export class Reaper {
  private readonly groups = new Set<number>();
  private readonly shell: ChildProcessByStdio<Writable, null, null> | undefined;
  private readonly ended: Promise<unknown> | undefined;

  constructor(folder = '') {
    if (!HAS_PROCESS_GROUPS) return;
    const shell = spawn('/bin/sh', ['-c', SCRIPT, 'ucg-reaper', folder], {
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    // Without a shell the job still runs, and is cleaned up in every other case.
    shell.stdin.on('error', () => undefined);
    this.ended = new Promise((resolve) => shell.on('error', resolve).on('exit', resolve));
    this.shell = shell;
  }

  watch(leader: number | undefined): void {
    if (leader !== undefined) this.groups.add(-leader);
    this.tell();
  }

  forget(leader: number | undefined): void {
    if (leader !== undefined) this.groups.delete(-leader);
    this.tell();
  }

  async close(): Promise<void> {
    this.shell?.stdin.end();
    await this.ended;
  }

  private tell(): void {
    this.shell?.stdin.write(`${[...this.groups].join(' ')}\n`);
  }
}
