import { createHash } from 'node:crypto';
import { appendFileSync, existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../ucs/errors.js';
import type { Answer, Task } from './simulation-task.js';

function digest(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 32);
}

/** A line that an interruption cut short is no entry. */
function entriesIn(line: string): [string, Answer][] {
  try {
    const { key, ...answer } = JSON.parse(line) as Answer & { key: string };
    return [[key, answer]];
  } catch {
    return [];
  }
}

/** Writes down each finished simulation at once, so that however a sweep ends, a rerun has them. */
export class Journal {
  private readonly path: string;
  private answers = new Map<string, Answer>();
  private broken = false;

  /** @param sweep anything that tells this sweep from others */
  constructor(
    folder: string,
    sweep: unknown,
    private readonly warn: (warning: string) => void,
  ) {
    this.path = join(folder, `${digest(sweep)}.jsonl`);
    this.attempt(() => {
      mkdirSync(folder, { recursive: true });
      if (!existsSync(this.path)) return;
      this.answers = new Map(readFileSync(this.path, 'utf8').split('\n').flatMap(entriesIn));
    });
  }

  /** How many an earlier run left. */
  get size(): number {
    return this.answers.size;
  }

  find(task: Task): Answer | undefined {
    return this.answers.get(digest(task));
  }

  add(task: Task, answer: Answer): void {
    const line = JSON.stringify({ key: digest(task), ...answer });
    this.attempt(() => appendFileSync(this.path, `\n${line}`));
  }

  remove(): void {
    this.attempt(() => rmSync(this.path, { force: true }));
  }

  private attempt(access: () => void): void {
    if (this.broken) return;
    try {
      access();
    } catch (error) {
      this.broken = true;
      this.warn(`this sweep cannot be resumed if it is interrupted: ${messageOf(error)}`);
    }
  }
}
