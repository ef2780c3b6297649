import type { Command } from 'commander';
import { exportRules, mpirunFlags } from '../lab/plan/export-rules.js';
import { exportSettings } from '../lab/plan/export-settings.js';
import { editableDefaultPolicy, formatPolicy, loadPolicy } from '../lab/policy-file.js';
import { loadAlgorithms } from '../files/load-algorithms.js';
import { loadRulesFile, policyOfRulesFile } from '../files/load-policy.js';
import { writeTextFile } from '../files/write-text.js';
import type { Cluster } from '../ucg/cluster.js';
import { libraryOf, type Library, type LibraryChoice } from '../ucg/library.js';
import { builtInRegistry, type Registry } from '../ucg/registry.js';
import { checkPolicy } from '../ucg/selection/check-policy.js';
import type { Policy } from '../ucg/selection/policy.js';
import { UsageError } from '../ucs/errors.js';
import { printWarning } from '../ucs/log.js';
import { counted } from '../ucs/plural.js';
import { didYouMean } from '../ucs/suggest.js';
import {
  newCommand,
  parseArguments,
  printJson,
  withAlgorithmsFlag,
  withClusterFlags,
  withLibraryFlag,
} from './flags.js';
import { formatSettings } from './lab/settings-text.js';

interface Flags extends Cluster {
  readonly policy?: string;
  readonly algorithms?: string[];
  readonly out?: string;
  readonly library?: LibraryChoice;
  readonly json?: boolean;
}

const SUMMARIES = {
  check:
    'Report typos, unknown algorithms, gaps and shadowed rules. Exits with 1 if there are any.',
  export: 'Give a policy to real UCG, as settings for one layout, or to Open MPI, as a rules file.',
  import: "Turn Open MPI's rules file into a policy file.",
  default: "Print a library's default policy as a file of your own to edit.",
};

function withPolicyArgument(command: Command): Command {
  return withAlgorithmsFlag(command)
    .argument('[file]', "a JSON file, a module or Open MPI's rules file")
    .option('--policy <file>', 'the same as naming the file')
    .option('--json', 'print JSON');
}

function pathIn(command: Command): string {
  const path = command.args[0] ?? command.opts<Flags>().policy;
  if (path === undefined) throw new UsageError(`no policy given; write ${command.name()} FILE`);
  return path;
}

async function check(command: Command, args: string[]): Promise<number> {
  if (!parseArguments(withPolicyArgument(command), args)) return 0;
  const flags = command.opts<Flags>();
  const path = pathIn(command);
  const warnings: string[] = [];
  const algorithms = await loadAlgorithms(flags.algorithms ?? []);
  const policy = await loadPolicy(path, { algorithms, warn: (each) => warnings.push(each) });
  const verdict =
    typeof policy === 'function'
      ? 'a function, whose answers are checked as it gives them'
      : `no problems in ${counted(policy.rules.length, 'rule')}`;
  if (flags.json) printJson({ ok: warnings.length === 0, warnings });
  else console.log(warnings.length > 0 ? warnings.join('\n') : `${path}: ${verdict}.`);
  return warnings.length > 0 ? 1 : 0;
}

function withOutFlag(command: Command): Command {
  return command.option('--out <file>', 'write it to a file');
}

function deliver(text: string, kind: string, out: string | undefined): void {
  if (out === undefined) process.stdout.write(text);
  else writeTextFile(out, kind, text);
}

function libraryIn(command: Command): Library | undefined {
  const { library } = command.opts<Flags>();
  if (library === 'all')
    throw new UsageError('this is for one library; give --library ucg or ompi');
  return library;
}

/** Without the flag, a policy goes to the library that it names, or whose algorithms it names. */
function libraryFor(policy: Policy, registry: Registry): Library {
  if (typeof policy === 'function') return 'ucg';
  const named = policy.rules.map(({ collective, algorithm }) =>
    libraryOf(registry.get(collective, algorithm)),
  );
  return policy.library ?? (named.includes('ompi') && !named.includes('ucg') ? 'ompi' : 'ucg');
}

async function exportPolicy(command: Command, args: string[]): Promise<number> {
  withOutFlag(withLibraryFlag(withClusterFlags(withPolicyArgument(command))));
  if (!parseArguments(command, args)) return 0;
  const { sockets, json, out, ...flags } = command.opts<Flags>();
  const path = pathIn(command);
  const [nodes, ppn] = (['nodes', 'ppn'] as const).map((flag) =>
    command.getOptionValueSource(flag) === 'default' ? undefined : flags[flag],
  );
  const algorithms = await loadAlgorithms(flags.algorithms ?? []);
  const policy = await loadPolicy(path, { algorithms, warn: printWarning });
  const asJson = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

  if ((libraryIn(command) ?? libraryFor(policy, builtInRegistry.with(algorithms))) === 'ucg') {
    if (!nodes || !ppn)
      throw new UsageError('settings hold for one layout; give --nodes N and --ppn N');
    const settings = exportSettings({ policy, algorithms, nodes, ppn, sockets });
    deliver(json ? asJson(settings) : `${formatSettings(settings)}\n`, 'settings', out);
    return 0;
  }
  const rules = exportRules({ policy, algorithms, nodes, ppn });
  if (out !== undefined) writeTextFile(out, 'rules file', rules.text);
  if (json) printJson(rules);
  else if (out === undefined) process.stdout.write(rules.text);
  else
    console.log(
      [
        `Wrote ${out}. Give mpirun:`,
        mpirunFlags(rules.env, out),
        ...rules.notes.map((note) => `# ${note}`),
      ].join('\n'),
    );
  return 0;
}

async function importRules(command: Command, args: string[]): Promise<number> {
  withOutFlag(withLibraryFlag(command))
    .argument('<file>', "Open MPI's rules file")
    .option('--json', 'print JSON, as it does anyway');
  if (!parseArguments(command, args)) return 0;
  if (libraryIn(command) === 'ucg')
    throw new UsageError('only Open MPI has a rules file; leave --library out');
  const file = loadRulesFile(command.args[0]);
  const notes = [...file.warnings, ...file.remarks];
  notes.forEach(printWarning);
  const policy = { ...policyOfRulesFile(file), description: notes.join('; ') || undefined };
  checkPolicy(policy, builtInRegistry, { locate: () => `rules file ${file.path}` });
  deliver(formatPolicy(policy), 'policy', command.opts<Flags>().out);
  return 0;
}

async function printDefault(command: Command, args: string[]): Promise<number> {
  withOutFlag(withLibraryFlag(command)).option('--json', 'print JSON, as it does anyway');
  if (!parseArguments(command, args)) return 0;
  deliver(
    formatPolicy(editableDefaultPolicy(libraryIn(command))),
    'policy',
    command.opts<Flags>().out,
  );
  return 0;
}

export async function main([action, ...args]: string[]): Promise<number> {
  const actions = { check, export: exportPolicy, import: importRules, default: printDefault };
  if (action === undefined || action === '--help' || action === '-h') {
    const rows = Object.entries(SUMMARIES).map(([name, text]) => `  ${name.padEnd(9)}${text}`);
    console.log(['Usage: ucg policy ACTION [options]', '', ...rows].join('\n'));
    return 0;
  }
  if (!Object.hasOwn(actions, action)) {
    const remedy = didYouMean(action, Object.keys(actions), 'use check, export, import or default');
    throw new UsageError(`unknown action ${JSON.stringify(action)}; ${remedy}`);
  }
  const name = action as keyof typeof actions;
  return actions[name](newCommand(`policy ${name}`, SUMMARIES[name]), args);
}
