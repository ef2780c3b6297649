import { algorithmsIn, type Algorithm } from '../../../ucg/algorithm.js';
import * as engine from '../../../ucg/index.js';
import { builtInRegistry } from '../../../ucg/registry.js';
import type { Policy } from '../../../ucg/selection/policy.js';
import { messageOf } from '../../../ucs/errors.js';
import type { Kit } from '../../story/setup.js';
import { MODULE_LIST, type PlaygroundData, type SourceFile } from './page-data.js';

type Exports = Record<string, unknown>;
type Module = (module: { exports: Exports }, exports: Exports, require: () => unknown) => void;

export interface PageKit extends Kit {
  /** The user's own algorithms, each with its module's files. */
  readonly own: ReadonlyMap<Algorithm, readonly SourceFile[]>;
  readonly sources: readonly SourceFile[];
  /** Why a module of the user's is missing. */
  readonly problems: readonly string[];
}

/** Runs the user's modules, which get this page's engine when they import the package. */
export function loadKit({ modules, rules, ...rest }: PlaygroundData): PageKit {
  const functions: Module[] = Reflect.get(globalThis, MODULE_LIST) ?? [];
  const own = new Map<Algorithm, readonly SourceFile[]>();
  const problems: string[] = [];
  let registry = builtInRegistry;
  let policy: Policy | undefined = rules;
  modules.forEach(({ gives, sources }, index) => {
    try {
      const module = { exports: {} as Exports };
      functions[index](module, module.exports, () => engine);
      if (gives === 'policy') {
        policy = (module.exports.default ?? module.exports) as Policy;
        return;
      }
      const known = registry.all.length;
      registry = registry.with(algorithmsIn(module.exports));
      for (const algorithm of registry.all.slice(known)) own.set(algorithm, sources);
    } catch (error) {
      problems.push(`${sources[0].path} failed to load in the browser: ${messageOf(error)}`);
    }
  });
  return { ...rest, registry, policy, own, problems };
}
