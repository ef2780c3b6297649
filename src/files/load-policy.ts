import type { Registry } from '../ucg/registry.js';
import { checkPolicy, type CheckOptions } from '../ucg/selection/check-policy.js';
import type { Policy } from '../ucg/selection/policy.js';
import { UsageError } from '../ucs/errors.js';
import { importUserModule } from './import-module.js';

/**
 * Checks a policy, first reading it if it is the path of a JSON file or of a module. Import this
 * only when there is a policy: it brings in the schema library.
 */
export async function loadPolicy(
  source: string | Policy,
  registry: Registry,
  warn?: CheckOptions['warn'],
): Promise<Policy> {
  if (typeof source !== 'string') return checkPolicy(source, registry, { warn });
  if (!/\.[cm]?[jt]s$/i.test(source)) {
    const { value, locate } = (await import('./read-json.js')).readJsonFile(source, 'policy');
    return checkPolicy(value, registry, { locate, warn });
  }
  const exported = (await importUserModule(source, 'policy')).default;
  // Outside an ES-module package, TypeScript is loaded as CommonJS, which wraps the export.
  const value = (exported as { default?: unknown } | undefined)?.default ?? exported;
  if (value === undefined) {
    throw new UsageError(`policy ${source} has no default export; export default your function`);
  }
  return checkPolicy(value, registry, { locate: () => `policy ${source}`, warn });
}
