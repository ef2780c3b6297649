import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, UsageError } from '../../ucs/errors.js';

/** Imports a user's `.ts` or `.js` module. */
export async function importUserModule(
  path: string,
  kind: string,
): Promise<Record<string, unknown>> {
  if (!existsSync(path)) throw new UsageError(`${kind} ${path} does not exist; check the path`);
  try {
    if (/\.[cm]?ts$/i.test(path)) (await import('tsx/esm/api')).register();
    return (await import(pathToFileURL(resolve(path)).href)) as Record<string, unknown>;
  } catch (cause) {
    throw new UsageError(`${kind} ${path} failed to load: ${messageOf(cause)}`, { cause });
  }
}
