import {
  accessSync,
  constants,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { messageOf, UsageError } from '../ucs/errors.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'its folder does not exist; create it first',
  EISDIR: 'it is a folder; name a file',
  EACCES: 'permission is denied; choose another place',
};

function explaining(path: string, kind: string, attempt: () => void): void {
  try {
    attempt();
  } catch (cause) {
    throw cannotWrite(path, kind, cause);
  }
}

/** Lets long work fail before it starts. */
export function checkWritable(path: string, kind: string): void {
  explaining(path, kind, () => {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw new Error(CAUSES.EISDIR);
    accessSync(existing ? path : dirname(path), constants.W_OK);
  });
}

/**
 * Writes beside the file and then renames, so that an interruption never leaves half of it.
 *
 * @param kind what the file is, for messages: "page", "policy"
 */
export function writeTextFile(path: string, kind: string, text: string): void {
  checkWritable(path, kind);
  explaining(path, kind, () => {
    const existing = statSync(path, { throwIfNoEntry: false });
    // A pipe or a device cannot be replaced.
    if (existing?.isFile() === false) return writeFileSync(path, text);
    const target = existing ? realpathSync(path) : path;
    const draft = `${target}.${process.pid}.tmp`;
    try {
      writeFileSync(draft, text, { mode: existing?.mode });
      renameSync(draft, target);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}

export function cannotWrite(path: string, kind: string, cause: unknown): UsageError {
  const reason = CAUSES[(cause as NodeJS.ErrnoException).code ?? ''] ?? messageOf(cause);
  return new UsageError(`${kind} ${path} cannot be written: ${reason}`, { cause });
}
