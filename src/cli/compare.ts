import { Option } from 'commander';
import { existsSync } from 'node:fs';
import { extname, parse } from 'node:path';
import { compare, type CompareOptions } from '../lab/compare/compare.js';
import type { Comparison } from '../lab/compare/comparison.js';
import { checkWritable, writeTextFile } from '../files/write-text.js';
import { CALL_NAMES, parseCallName, type CallName } from '../ucg/collectives.js';
import { builtInRegistry, type Registry } from '../ucg/registry.js';
import { attrSettings } from '../ucg/selection/attr.js';
import { tunedSettingsIn } from '../ucg/selection/components.js';
import { withCurrentNames } from '../ucg/selection/former-names.js';
import type { Policy } from '../ucg/selection/policy.js';
import { tuningSettings } from '../ucg/tuning.js';
import { UsageError } from '../ucs/errors.js';
import { collect, loadEngine, newCommand, parseArguments, readPolicy } from './flags.js';
import { comparisonCsv, comparisonTable, formatScores } from './lab/comparison-text.js';
import { readSweep, watchSweep, withSweepFlags, type SweepFlags } from './lab/sweep-flags.js';

interface Flags extends SweepFlags {
  readonly policy?: string[];
  readonly strict?: boolean;
  readonly x?: string[];
  readonly trace?: string;
  readonly csv?: boolean;
}

function extensionOf({ json, csv, out = '' }: Flags): string {
  const extension = json ? '.json' : csv ? '.csv' : extname(out).toLowerCase();
  if (/^(\.(html?|csv|json|txt))?$/.test(extension)) return extension;
  throw new UsageError(`--out cannot write a ${extension} file; use .html, .csv, .json or .txt`);
}

async function format(comparison: Comparison, extension: string): Promise<string> {
  if (extension === '.json') return JSON.stringify(comparison, null, 2);
  if (extension === '.csv') return comparisonCsv(comparison);
  if (!/^\.html?$/.test(extension)) return comparisonTable(comparison);
  return (await import('../viewer/comparison/page.js')).comparisonPage(comparison);
}

/** Each is known by its file's name, or by its whole path if that is taken. */
async function readPolicies(paths: string[], registry: Registry): Promise<Map<string, Policy>> {
  const policies = new Map<string, Policy>();
  for (const path of new Set(paths)) {
    const { name } = parse(path);
    const taken = policies.has(name) || ['default', 'ompi', 'settings', 'best'].includes(name);
    policies.set(taken ? path : name, await readPolicy(path, registry));
  }
  return policies;
}

function collectivesIn(policies: Iterable<Policy>): CallName[] {
  const rules = [...policies].flatMap((policy) => (typeof policy === 'object' ? policy.rules : []));
  return rules.map((rule) => rule.collective);
}

export async function main(args: string[]): Promise<number> {
  const command = newCommand('compare', 'Set policies beside the default and the best choice.');
  withSweepFlags(command)
    .argument(
      '[collective|policy...]',
      "collectives (default: the policies'), policy files, and ompi for Open MPI's default",
    )
    .option('--policy <file>', 'the same as naming the file', collect)
    .option('--trace <file>', "weigh by a program's calls, to say what each policy saves it")
    .option('--strict', 'make it an error for a policy to fall back')
    .option('-x <name=value>', 'a setting; together they take part as one more policy', collect)
    .addOption(new Option('--csv', 'print CSV').conflicts('json'))
    .option('--json', 'print JSON')
    .option('--out <file>', 'write a file: .html is a page with charts; also .csv, .json, .txt');
  if (!parseArguments(command, args)) return 0;
  const flags = command.opts<Flags>();
  const { out, strict, trace } = flags;
  const extension = extensionOf(flags);
  const words = command.args.filter((word) => !['default', 'ucg', 'ompi'].includes(word));
  // Open MPI's rules files often have no extension.
  const isFile = (word: string): boolean =>
    /[./\\]/.test(word) || (existsSync(word) && !CALL_NAMES.some((name) => name === word));
  const named = words.filter((word) => !isFile(word)).map(parseCallName);
  const sweep = await readSweep(flags);
  const paths = [...words.filter(isFile), ...(flags.policy ?? [])];
  const policies = await readPolicies(paths, builtInRegistry.with(sweep.algorithms));
  const { env } = await loadEngine({ x: flags.x });
  const settings = [...Object.values(attrSettings), ...Object.values(tuningSettings)];
  const current = withCurrentNames(env);
  const isSet = settings.some(({ name }) => current[name]) || tunedSettingsIn(env).length > 0;
  if (out !== undefined) checkWritable(out, 'comparison');

  const collectives =
    named.length > 0 || trace || flags.measured ? named : collectivesIn(policies.values());
  const options: CompareOptions = {
    ...sweep,
    collectives: collectives.length > 0 ? collectives : undefined,
    policies: Object.fromEntries(policies),
    env: isSet ? env : undefined,
    library: command.args.includes('ompi') && flags.library !== 'ompi' ? 'all' : flags.library,
    strict,
    trace,
  };
  const comparison = await watchSweep((listeners) => compare({ ...options, ...listeners }));
  const text = await format(comparison, extension);
  if (out !== undefined) writeTextFile(out, 'comparison', `${text}\n`);
  console.log(out === undefined ? text : `${formatScores(comparison)}\nWrote ${out}.`);
  return 0;
}
