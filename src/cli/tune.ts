import { exportSettings } from '../lab/plan/export-settings.js';
import { formatPolicy } from '../lab/policy-file.js';
import { tune } from '../lab/sweep/tune.js';
import { describeCluster } from '../lab/words.js';
import { checkWritable, writeTextFile } from '../files/write-text.js';
import { COLLECTIVES, parseCollective } from '../ucg/collectives.js';
import { builtInRegistry, type Registry } from '../ucg/registry.js';
import type { RulePolicy } from '../ucg/selection/policy.js';
import { UsageError } from '../ucs/errors.js';
import { counted } from '../ucs/plural.js';
import { newCommand, parseArguments, readPolicy } from './flags.js';
import { fractionFlag } from './lab/scenario-flags.js';
import { formatSettings } from './lab/settings-text.js';
import { readSweep, withSweepFlags, type SweepFlags } from './lab/sweep-flags.js';
import { withProgress } from './progress.js';

interface Flags extends SweepFlags {
  readonly name?: string;
  readonly tolerance?: number;
  readonly policy?: string;
}

async function readBase(path: string, registry: Registry): Promise<RulePolicy> {
  const policy = await readPolicy(path, registry);
  if (typeof policy === 'object') return policy;
  throw new UsageError(`policy ${path} is a function, which has no rules to keep; leave it out`);
}

function addTo(base: RulePolicy | undefined, tuned: RulePolicy): RulePolicy {
  const replaced = new Set(tuned.rules.map((rule) => rule.collective));
  const kept = base?.rules.filter((rule) => !replaced.has(rule.collective)) ?? [];
  return { ...base, ...tuned, rules: [...kept, ...tuned.rules] };
}

export async function main(args: string[]): Promise<number> {
  const command = newCommand('tune', 'Find the best algorithms and degrees, and write a policy.');
  withSweepFlags(command)
    .argument('[collective...]', `${COLLECTIVES.join(', ')} (default: allreduce)`)
    .option(
      '--tolerance <fraction>',
      'loss to accept for fewer rules (default: 2%; real: 10%)',
      fractionFlag,
    )
    .option('--policy <file>', "keep this policy's rules for the other collectives")
    .option('--name <text>', "the policy's name (default: that of --policy, or tuned)")
    .option('--out <file>', 'write the policy to a file, not to standard output')
    .option('--json', 'print the policy, with --out too');
  if (!parseArguments(command, args)) return 0;
  const flags = command.opts<Flags>();
  const { name, tolerance, out } = flags;
  const collectives = command.args.length > 0 ? command.args.map(parseCollective) : undefined;
  const sweep = await readSweep(flags);
  const registry = builtInRegistry.with(sweep.algorithms);
  const base = flags.policy === undefined ? undefined : await readBase(flags.policy, registry);
  if (out !== undefined) checkWritable(out, 'policy');

  const options = { ...sweep, collectives, name: name ?? base?.name, tolerance };
  const policy = addTo(base, await withProgress((onProgress) => tune({ ...options, onProgress })));
  if (out !== undefined) writeTextFile(out, 'policy', formatPolicy(policy));
  if (out === undefined || flags.json) {
    process.stdout.write(formatPolicy(policy));
    return 0;
  }
  console.log(`Wrote ${counted(policy.rules.length, 'rule')} to ${out}.`);
  if (sweep.nodes?.length === 1 && sweep.ppn?.length === 1) {
    const cluster = { nodes: sweep.nodes[0], ppn: sweep.ppn[0], sockets: sweep.sockets };
    const settings = exportSettings({ ...cluster, policy, algorithms: sweep.algorithms });
    console.log(`For real UCG on ${describeCluster(cluster)}:\n${formatSettings(settings)}`);
  }
  return 0;
}
