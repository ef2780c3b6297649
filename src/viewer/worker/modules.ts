import { transform } from 'sucrase';
import { messageOf, UsageError } from '../../ucs/errors.js';
import { didYouMean } from '../../ucs/suggest.js';
import { MAIN_FILE, type Request } from './protocol.js';

export type Exports = Record<string, unknown>;

/** What one copy of the student's module sees around it. */
export interface Surroundings {
  readonly packages: Readonly<Record<string, object>>;
  readonly globals: Readonly<Record<string, unknown>>;
}

type Factory = (scope: Readonly<Record<string, unknown>>) => unknown;

/** The types go and the imports become calls of `require`; every line keeps its number. */
function compile(source: string, name: string, globals: readonly string[]): Factory {
  let code: string;
  try {
    ({ code } = transform(source.replace(/^\uFEFF?(#!.*)?/, ''), {
      transforms: ['typescript', 'imports'],
      disableESTransforms: true,
    }));
  } catch (cause) {
    const [, problem, line] = /^(.*) \((\d+):\d+\)$/.exec(messageOf(cause)) ?? [];
    throw new UsageError(line ? `Syntax error at ${name}:${line}: ${problem}` : messageOf(cause));
  }
  const kind = name === MAIN_FILE ? 'async function' : 'function';
  const wrapped = `({ exports, require, ${globals} }) => (${kind} () {${code}\n})()`;
  try {
    return (0, eval)(`${wrapped}\n//# sourceURL=${name}`) as Factory;
  } catch (error) {
    throw new UsageError(
      `Syntax error at ${name}:${lineOfSyntaxError(error)}: ${messageOf(error)}`,
    );
  }
}

/** The engine finds some that the stripper passes, and tells their line only in an event. */
function lineOfSyntaxError(error: unknown): number {
  let line = 0;
  const note = (event: ErrorEvent): void => {
    line = event.lineno;
    event.preventDefault();
  };
  addEventListener('error', note, { once: true });
  reportError(error);
  return line;
}

/** A name that a package lacks would otherwise be `undefined`, and fail far from its import. */
function strictly(name: string, exports: object): object {
  return new Proxy(
    { __esModule: true, then: undefined, ...exports },
    {
      get(known, key): unknown {
        if (key in known || typeof key === 'symbol') return Reflect.get(known, key);
        const remedy = didYouMean(key, Object.keys(exports), 'it may need Node');
        throw new UsageError(`'${name}' has no ${key} in the editor; ${remedy}`);
      },
    },
  );
}

/** Runs the code in the editor, as often as it is asked to, and each time afresh. */
export class Modules {
  private readonly factories = new Map<string, Factory>();

  constructor(private readonly request: Pick<Request, 'source' | 'path' | 'files'>) {}

  async load({ packages, globals }: Surroundings): Promise<Exports> {
    const { source, path, files } = this.request;
    const loaded = new Map<string, Exports>();
    const run = (at: string, name: string, text: string): unknown => {
      const factory = this.factories.get(at) ?? compile(text, name, Object.keys(globals));
      this.factories.set(at, factory);
      loaded.set(at, {});
      const importFrom = (wanted: string): unknown => {
        if (Object.hasOwn(packages, wanted)) return strictly(wanted, packages[wanted]);
        const file = new URL(wanted.replace(/\.js$/, '.ts'), `file:///${at}`).pathname.slice(1);
        if (!wanted.startsWith('.') || !Object.hasOwn(files, file)) {
          const known = Object.keys(packages).join(', ');
          throw new UsageError(`the editor cannot import '${wanted}'; it has ${known}`);
        }
        if (!loaded.has(file)) run(file, file, files[file]);
        return loaded.get(file);
      };
      return factory({ ...globals, exports: loaded.get(at), require: importFrom });
    };
    await run(path, MAIN_FILE, source);
    return loaded.get(path) as Exports;
  }
}
