// Reads policies in every form that a user may have them. Every rank loads this file, so what only
// some need, such as the schema library, is imported when it is used.
import { statSync } from 'node:fs';
import { parse } from 'node:path';
import { LIBRARIES } from '../ucg/library.js';
import type { Registry } from '../ucg/registry.js';
import type { CheckOptions } from '../ucg/selection/check-policy.js';
import { parseRulesFile, type RulesFile } from '../ucg/selection/ompi/rules-file.js';
import { dynamicRules, rulesFilename } from '../ucg/selection/ompi/settings.js';
import type { Policy, RulePolicy } from '../ucg/selection/policy.js';
import { UsageError } from '../ucs/errors.js';
import { readSetting, type Environment } from '../ucs/settings.js';
import { readTextFile } from './read-text.js';

const MAX_BYTES = 4 * 1024 * 1024;
/** In a rules file. It may be in any code page. */
const COMMENT = /#.*/g;

export function loadRulesFile(path: string): RulesFile {
  return parseRulesFile(readTextFile(path, 'rules file', MAX_BYTES, COMMENT), path);
}

/** The rules file that the settings name. One that Open MPI would drop has a warning and no rules. */
export function rulesFileIn(env: Environment = {}): RulesFile | undefined {
  const path = readSetting(rulesFilename, env);
  if (path === '' || !readSetting(dynamicRules, env)) return undefined;
  try {
    return loadRulesFile(path);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    const warning = `${error.message}. The whole file is ignored`;
    return { path, rules: [], warnings: [warning], remarks: [] };
  }
}

/** A rules file starts with a number, a comment or a word. */
const STARTS_AS_JSON = /^\s*([{[/"]|$)/;

export function policyOfRulesFile({ path, rules }: RulesFile): RulePolicy {
  const name = parse(path).name;
  return { version: 2, name, library: 'ompi', partial: true, rules: rules.map(({ rule }) => rule) };
}

type Warn = CheckOptions['warn'];

interface Unchecked extends CheckOptions {
  readonly value: unknown;
}

async function readModule(path: string, warn: Warn): Promise<Unchecked> {
  const { importUserModule } = await import('./import-module.js');
  const exported = (await importUserModule(path, 'policy')).default;
  // Outside an ES-module package, TypeScript is loaded as CommonJS, which wraps the export.
  const value = (exported as { default?: unknown } | undefined)?.default ?? exported;
  if (value !== undefined) return { value, locate: () => `policy ${path}`, warn };
  throw new UsageError(`policy ${path} has no default export; export default your function`);
}

async function readPolicy(path: string, warn: Warn): Promise<Unchecked> {
  if (/\.[cm]?[jt]s$/i.test(path)) return readModule(path, warn);
  const library = LIBRARIES.find((each) => each === path);
  if (library && !statSync(path, { throwIfNoEntry: false })?.isFile()) {
    return { value: { version: 2, name: library, library, rules: [] } };
  }
  const isJson = /\.jsonc?$/i.test(path);
  const text = readTextFile(path, 'policy', MAX_BYTES, isJson ? undefined : COMMENT);
  if (isJson || STARTS_AS_JSON.test(text)) {
    return { ...(await import('./read-json.js')).parseJson(text, path, 'policy'), warn };
  }
  const file = parseRulesFile(text, path);
  for (const each of [...file.warnings, ...file.remarks]) warn?.(each);
  return { value: policyOfRulesFile(file), locate: () => `rules file ${path}` };
}

/**
 * Checks a policy, first reading it if it is a path: of a JSON file, a module or Open MPI's rules
 * file. The name of a library stands for its default policy.
 */
export async function loadPolicy(
  source: string | Policy,
  registry: Registry,
  warn?: Warn,
): Promise<Policy> {
  const { value, ...options } =
    typeof source === 'string' ? await readPolicy(source, warn) : { value: source, warn };
  const { checkPolicy } = await import('../ucg/selection/check-policy.js');
  return checkPolicy(value, registry, options);
}
