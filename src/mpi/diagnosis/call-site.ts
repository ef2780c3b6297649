import { dirname, isAbsolute, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

/** V8 turns the frames into text only when `stack` is read. */
export interface Stack {
  readonly stack?: string;
}

/** `at name (file:1:2)` or `at file:1:2`. The file's own name may have brackets. */
const FRAME = /^\s*at (?:async )?(?:.*? \((?=.*\)$))?(.+?)(:\d+:\d+)\)?$/gm;

/** The callers of `below`, and then the async functions that await them. */
export function captureStack(below: (...args: never[]) => unknown, frames: number): Stack {
  const holder = {};
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = frames;
  Error.captureStackTrace(holder, below);
  Error.stackTraceLimit = stackTraceLimit;
  return holder;
}

/** The package's code: `src/`, or the folder of the bundle that this file is part of. */
function libraryFolder(): string {
  return dirname(fileURLToPath(import.meta.url)).replace(/[\\/]mpi[\\/]diagnosis$/, '') + sep;
}

function shorten(path: string): string {
  const fromHere = relative('.', path);
  return fromHere.startsWith('..') ? path : fromHere;
}

/** The innermost place in the user's program, such as `ring.ts:12:3`. */
export function lineIn(trace: Stack | undefined): string | undefined {
  for (const [, file, position] of String(trace?.stack).matchAll(FRAME)) {
    const path = file.startsWith('file:') ? fileURLToPath(file) : file;
    if (!isAbsolute(path) || `${dirname(path)}${sep}`.startsWith(libraryFolder())) continue;
    return shorten(path) + position;
  }
  return undefined;
}
