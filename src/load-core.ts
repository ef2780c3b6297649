// The core is the code that every rank needs. The build makes it one script, because V8 can keep a
// script compiled in a file, and Node has no way to do that for a module. Compiling it anew would
// be the largest part of a rank's start-up.
import type * as FileSystem from 'node:fs';
import { createRequire } from 'node:module';
import type * as Url from 'node:url';
import type * as Vm from 'node:vm';

/** The build sets this to the script's name, which holds a hash of its text. */
declare const CORE_FILE: string;

type Exports = readonly unknown[];
type CoreFunction = (
  require: NodeJS.Require,
  importFile: (path: string) => Promise<unknown>,
  url: string,
) => Exports;

// Importing a module of Node's would also load all that it otherwise loads on demand.
const require = createRequire(import.meta.url);
const fs = require('node:fs') as typeof FileSystem;
const { fileURLToPath } = require('node:url') as typeof Url;
const { runInThisContext, Script } = require('node:vm') as typeof Vm;

const filename = fileURLToPath(new URL(CORE_FILE, import.meta.url));
const cachePath = `${filename}.${process.version}-${process.platform}-${process.arch}.cache`;

// Node 20 takes a script's name from its cache, so one that was made in another place is not used.
// Its length is a multiple of 8, or V8 would copy what follows.
const cacheHeader = Buffer.from(`${filename}\0`.repeat(8));

let room: Buffer | undefined;

/** The contents last until the next call. Reusing the memory spares page faults, which are slow. */
function readBriefly(path: string): Buffer {
  const file = fs.openSync(path, 'r');
  try {
    const { size } = fs.fstatSync(file);
    if (!room || room.length < size) room = Buffer.allocUnsafeSlow(2 * size);
    return room.subarray(0, fs.readSync(file, room));
  } finally {
    fs.closeSync(file);
  }
}

function readCache(): Buffer | undefined {
  try {
    const cache = readBriefly(cachePath);
    const isOurs = cacheHeader.equals(cache.subarray(0, cacheHeader.length));
    return isOurs ? cache.subarray(cacheHeader.length) : undefined;
  } catch {
    return undefined;
  }
}

/** V8 does not check what it is given, so the file gets its name only once it is whole on disk. */
function writeCache(script: Vm.Script): void {
  const unfinished = `${cachePath}.${process.pid}.cache`;
  try {
    const file = fs.openSync(unfinished, 'wx');
    try {
      fs.writeFileSync(file, Buffer.concat([cacheHeader, script.createCachedData()]));
      fs.fsyncSync(file);
      fs.renameSync(unfinished, cachePath);
    } finally {
      fs.closeSync(file);
      fs.rmSync(unfinished, { force: true });
    }
  } catch {
    // An installation that is read-only, or full, only starts more slowly.
  }
}

function readSource(): string {
  try {
    return readBriefly(filename).toString('latin1');
  } catch (cause) {
    const remedy = 'a bundler must leave the package out, as with --external:ucg-emu';
    throw new Error(`ucg-emu cannot read ${filename}; ${remedy}`, { cause });
  }
}

function compile(source: string): CoreFunction {
  // In a test runner's sandbox, a `Script` would get another `Error` and other timers than the test.
  if (runInThisContext('Object') !== Object) {
    return (0, eval)(`${source}\n//# sourceURL=${new URL(CORE_FILE, import.meta.url)}`);
  }
  const cachedData = readCache();
  const script = new Script(source, { filename, cachedData });
  const isCached = cachedData !== undefined && !script.cachedDataRejected;
  // By the end of a job, V8 has compiled the functions that a rank really calls.
  if (!isCached && process.env.OMPI_COMM_WORLD_RANK === '0') {
    process.on('exit', (status) => status === 0 && writeCache(script));
  }
  return script.runInThisContext();
}

function load(): Exports {
  return compile(readSource())(require, (path) => import(path), import.meta.url);
}

// The package's main entry has a copy of this file, to spare a rank one more import.
const shared = globalThis as Record<symbol, Exports | undefined>;
const exported = (shared[Symbol.for(filename)] ??= load());

/** One of the exports of the core's source files, which the build has numbered. */
export function fromCore(place: number): unknown {
  return exported[place];
}
