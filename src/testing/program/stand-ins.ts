// The `console` and `process` that a rank's copy of a program sees.
import { Console } from 'node:console';
import { Readable, Writable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';
import util from 'node:util';
import type { Surroundings } from '../../files/compile-program.js';
import type { StreamName } from '../../launch/stream-name.js';
import type { Environment } from '../../ucs/settings.js';
import type { RankProcess } from '../run-modules.js';

export interface RankSetting {
  readonly argv: readonly string[];
  readonly env: Environment;
  readonly readsStdin: boolean;
  write(text: string, stream: StreamName): void;
}

function streamTo(write: (text: string) => void): Writable {
  const decoder = new StringDecoder();
  return new Writable({
    write(bytes: Buffer, _encoding, done) {
      write(decoder.write(bytes));
      done();
    },
  });
}

/** @param library what an import of the package gives */
export function standIns(
  rank: RankProcess,
  { argv, env, readsStdin, write }: RankSetting,
  library: Surroundings['modules'],
): Surroundings {
  const [stdout, stderr] = (['stdout', 'stderr'] as const).map((stream) =>
    streamTo((text) => rank.isOver || write(text, stream)),
  );
  const listen =
    (method: 'on' | 'once') =>
    (event: string, listener: () => void): object => {
      if (event === 'exit') rank.exitListeners.push(listener);
      else process[method](event, listener);
      return proxy;
    };
  const own = {
    on: listen('on'),
    once: listen('once'),
    argv: [...argv],
    env: { ...env },
    stdout,
    stderr,
    exit: (status?: number) => rank.exit(status),
    ...(!readsStdin && { stdin: Readable.from([]) }),
  };
  const holderOf = (key: PropertyKey): object =>
    key === 'exitCode' ? rank : Object.hasOwn(own, key) ? own : process;
  const proxy: object = new Proxy(process, {
    get: (_, key) => Reflect.get(holderOf(key), key),
    set: (_, key, value) => Reflect.set(key === 'exitCode' ? rank : own, key, value),
  });
  const console = new Console({ stdout, stderr });
  // Node's reads the real process's arguments.
  const parseArgs = (config?: util.ParseArgsConfig): unknown =>
    util.parseArgs({ ...config, args: config?.args ?? own.argv.slice(2) });
  const modules = {
    util: { parseArgs, default: { ...util, parseArgs } },
    ...library,
    process: { ...own, default: proxy },
    console: { ...console, default: console },
  };
  return { console, process: proxy, modules };
}
