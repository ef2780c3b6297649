// Ranks that outnumber the cores are fastest when each hands its core to the next. Linux shares out
// a core by session, so that works only within one. Node cannot start a process group without a new
// session, so such ranks stay in the launcher's group, and what they start is looked up in /proc.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import type { RankCommand } from './prepare-code.js';

/** With more, a round of the core takes longer than waking a sleeper. */
const MOST_RANKS_PER_CORE = 8;

interface ProcessEntry {
  readonly pid: number;
  readonly parent: number;
  readonly group: number;
  /** Unlike the id alone, this is never given to another process. */
  readonly identity: string;
}

/** Only Node programs: a shell script may signal its whole group, and so the user's own script. */
export function paysToShareSession(ranks: number, commands: readonly RankCommand[]): boolean {
  const ranksPerCore = ranks / availableParallelism();
  if (ranksPerCore <= 1 || ranksPerCore > MOST_RANKS_PER_CORE) return false;
  const runsNode = ({ argv }: RankCommand): boolean =>
    basename(argv[0]) === basename(process.execPath);
  return commands.every(runsNode) && existsSync('/proc/self/environ');
}

/** Empty for a process that has just ended, or is another user's. */
function readProc(pid: number, file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'latin1');
  } catch {
    return '';
  }
}

function entryOf(pid: number): ProcessEntry {
  const stat = readProc(pid, 'stat');
  // The name before these fields is in brackets, and may itself hold anything.
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  const [parent, group, startTime] = [fields[1], fields[2], fields[19]];
  return { pid, parent: Number(parent), group: Number(group), identity: `${pid} ${startTime}` };
}

function processIds(): number[] {
  return readdirSync('/proc').map(Number).filter(Number.isInteger);
}

/** Make it before the ranks start. */
export class SharedSession {
  readonly processGroup = entryOf(process.pid).group;
  private readonly older = new Set(processIds());
  private readonly seen = new Set<string>();

  /**
   * What the ranks have started within our process group: their descendants, and the orphans, which
   * are known from an earlier look or by the job's token in their environment.
   */
  offspringOf(ranks: ReadonlySet<number>, token: string): number[] {
    const others = processIds()
      .filter((pid) => !this.older.has(pid) && !ranks.has(pid))
      .map(entryOf)
      .filter(({ group }) => group === this.processGroup);
    const marked = others.filter(
      ({ pid, identity }) => this.seen.has(identity) || readProc(pid, 'environ').includes(token),
    );
    const family = new Set([...ranks, ...marked.map(({ pid }) => pid)]);
    // A set's iterator also visits what is added on the way.
    for (const member of family) {
      for (const { pid, parent } of others) if (parent === member) family.add(pid);
    }
    const offspring = others.filter(({ pid }) => family.has(pid));
    for (const { identity } of offspring) this.seen.add(identity);
    return offspring.map(({ pid }) => pid);
  }
}
