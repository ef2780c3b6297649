import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf, UsageError } from '../ucs/errors.js';

/** A new folder that only this user can enter. The caller removes it. */
export function makeTemporaryFolder(): string {
  try {
    return mkdtempSync(join(tmpdir(), 'ucg-'));
  } catch (cause) {
    const remedy = 'set TMPDIR to a folder that can be written';
    throw new UsageError(`cannot make a temporary folder: ${messageOf(cause)}; ${remedy}`, {
      cause,
    });
  }
}
