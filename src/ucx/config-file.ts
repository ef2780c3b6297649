// UCX's configuration file: lines of `UCX_NAME=value`, with comments after `#` or `;`.
import { readFileSync, statSync } from 'node:fs';
import { messageOf, UcxError, UsageError } from '../ucs/errors.js';
import type { Environment } from '../ucs/settings.js';
import { Status } from '../ucs/status.js';
import { decodeText } from '../ucs/text.js';

const MAX_FILE_BYTES = 2 ** 20;

/** Undefined if there is no such file. */
function bytesOfFile(path: string): Uint8Array | undefined {
  try {
    const stats = statSync(path);
    if (stats.isCharacterDevice() && stats.size === 0) return undefined;
    if (!stats.isFile()) throw new Error('it is not a file');
    if (stats.size > MAX_FILE_BYTES) throw new Error(`it is over ${MAX_FILE_BYTES} bytes`);
    return readFileSync(path);
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    throw new UcxError(Status.IO_ERROR, `cannot read ${path}: ${messageOf(cause)}`, { cause });
  }
}

/** A file that does not exist holds nothing. The headings of sections are passed over. */
export function readConfigFile(path: string): Environment {
  const bytes = bytesOfFile(path);
  const lines = bytes ? decodeText(bytes, path).split('\n') : [];
  const settings = lines.flatMap((whole, index) => {
    const line = whole.split(/(?:^|\s)[#;]/, 1)[0].trim();
    if (line === '' || line.startsWith('[')) return [];
    const [, name, value] = /^(\w+)\s*=(.*)$/s.exec(line) ?? [];
    if (name === undefined) throw new UsageError(`${path}:${index + 1}: expected UCX_NAME=value`);
    return [[name.toUpperCase(), value.trim().replace(/^(["'])(.*)\1$/, '$2')]];
  });
  return Object.fromEntries(settings) as Environment;
}
