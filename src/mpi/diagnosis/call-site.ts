// Finds the user's line in a stack. Where an engine gives no stack, there is no line.

/** V8 turns the frames into text only when `stack` is read. */
export interface Stack {
  readonly stack?: string;
}

export type AnyFunction = (...args: never[]) => unknown;

/** `at name (file:1:2)`, `at file:1:2` or, outside V8, `name@file:1:2`. A file's name may have brackets. */
const FRAME = /^(?:\s*at (?:async )?(?:.*? \((?=.*\)$))?|[^\s@]*@)(.+?)(:\d+:\d+)\)?$/gm;
const ENGINE_CODE = /^(node:|ext:|native$)|<anonymous>$/;

/** The second is for a caller with no line, such as `Array.map`. */
const ORIGIN_FRAMES = 2;

/** The callers of `below`, and then the async functions that await them. */
export function captureStack(below: AnyFunction, frames: number): Stack {
  const holder = {};
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = frames;
  Error.captureStackTrace?.(holder, below);
  Error.stackTraceLimit = stackTraceLimit;
  return holder;
}

/** Where the program called `method`, which must be running. */
export function callerOf(method: AnyFunction): Stack {
  return captureStack(method, ORIGIN_FRAMES);
}

/** With forward slashes on every system. */
function pathOf(file: string): string {
  if (!file.startsWith('file:')) return file.replaceAll('\\', '/');
  return decodeURIComponent(new URL(file).pathname).replace(/^\/(?=[a-z]:)/i, '');
}

function* placesIn(trace: Stack | undefined): Generator<[path: string, position: string]> {
  for (const [, file, position] of String(trace?.stack).matchAll(FRAME)) {
    if (!ENGINE_CODE.test(file)) yield [pathOf(file), position];
  }
}

let library: string | undefined;

/** How the package's own paths begin: `src/`, the folder of our build, or else a user's bundle. */
function libraryPrefix(): string {
  if (library !== undefined) return library;
  const [[own] = ['']] = placesIn(captureStack(captureStack, 1));
  return (library = own.replace(/(?<=\/)(mpi\/diagnosis\/call-site\.ts|chunk-\w+\.js)$/, ''));
}

function shorten(path: string): string {
  try {
    const folder = `${pathOf(process.cwd())}/`;
    return path.startsWith(folder) ? path.slice(folder.length) : path;
  } catch {
    // A browser has no working folder, and Deno may refuse to name it.
    return path;
  }
}

/** The place that `callerOf` noted, such as `ring.ts:12:3`. */
export function lineAt(origin: Stack | undefined): string | undefined {
  const [place] = placesIn(origin);
  return place && shorten(place[0]) + place[1];
}

/** The innermost place outside the package. A program that is bundled with it has none. */
export function lineIn(trace: Stack | undefined): string | undefined {
  for (const [path, position] of placesIn(trace)) {
    if (!path.startsWith(libraryPrefix())) return shorten(path) + position;
  }
  return undefined;
}
