import type { Command } from 'commander';
import { exportSettings } from '../lab/plan/export-settings.js';
import { editableDefaultPolicy, formatPolicy, loadPolicy } from '../lab/policy-file.js';
import { loadAlgorithms } from '../files/load-algorithms.js';
import { writeTextFile } from '../files/write-text.js';
import type { Cluster } from '../ucg/cluster.js';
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
} from './flags.js';
import { formatSettings } from './lab/settings-text.js';

interface Flags extends Cluster {
  readonly policy?: string;
  readonly algorithms?: string[];
  readonly out?: string;
  readonly json?: boolean;
}

const SUMMARIES = {
  check:
    'Report typos, unknown algorithms, gaps and shadowed rules. Exits with 1 if there are any.',
  export: 'Print the UCG_PLANC_UCX_* settings that give a policy to real UCG, on one layout.',
  default: 'Print the default policy as a file of your own to edit.',
};

function withPolicyArgument(command: Command): Command {
  return withAlgorithmsFlag(command)
    .argument('[file]', 'a JSON file or a module')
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

async function exportPolicy(command: Command, args: string[]): Promise<number> {
  if (!parseArguments(withClusterFlags(withPolicyArgument(command)), args)) return 0;
  const { nodes, ppn, sockets, json, ...flags } = command.opts<Flags>();
  const path = pathIn(command);
  if (['nodes', 'ppn'].some((flag) => command.getOptionValueSource(flag) === 'default')) {
    throw new UsageError('settings hold for one layout; give --nodes N and --ppn N');
  }
  const algorithms = await loadAlgorithms(flags.algorithms ?? []);
  const policy = await loadPolicy(path, { algorithms, warn: printWarning });
  const settings = exportSettings({ policy, algorithms, nodes, ppn, sockets });
  if (json) printJson(settings);
  else console.log(formatSettings(settings));
  return 0;
}

async function printDefault(command: Command, args: string[]): Promise<number> {
  command
    .option('--out <file>', 'write it to a file')
    .option('--json', 'print JSON, as it does anyway');
  if (!parseArguments(command, args)) return 0;
  const { out } = command.opts<Flags>();
  const text = formatPolicy(editableDefaultPolicy());
  if (out === undefined) process.stdout.write(text);
  else writeTextFile(out, 'policy', text);
  return 0;
}

export async function main([action, ...args]: string[]): Promise<number> {
  const actions = { check, export: exportPolicy, default: printDefault };
  if (action === undefined || action === '--help' || action === '-h') {
    const rows = Object.entries(SUMMARIES).map(([name, text]) => `  ${name.padEnd(9)}${text}`);
    console.log(['Usage: ucg policy ACTION [options]', '', ...rows].join('\n'));
    return 0;
  }
  if (!Object.hasOwn(actions, action)) {
    const remedy = didYouMean(action, Object.keys(actions), 'use check, export or default');
    throw new UsageError(`unknown action ${JSON.stringify(action)}; ${remedy}`);
  }
  const name = action as keyof typeof actions;
  return actions[name](newCommand(`policy ${name}`, SUMMARIES[name]), args);
}
