import { writeFileSync } from 'node:fs';
import { messageOf, UsageError } from '../../ucs/errors.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'its folder does not exist; create it first',
  EISDIR: 'it is a folder; name a file',
  EACCES: 'permission is denied; choose another place',
};

/** @param kind what the file is, for messages: "page", "policy" */
export function writeTextFile(path: string, kind: string, text: string): void {
  try {
    writeFileSync(path, text);
  } catch (cause) {
    const reason = CAUSES[(cause as NodeJS.ErrnoException).code ?? ''] ?? messageOf(cause);
    throw new UsageError(`${kind} ${path} cannot be written: ${reason}`, { cause });
  }
}
