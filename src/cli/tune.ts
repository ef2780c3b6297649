import { exportSettings } from '../lab/plan/export-settings.js';
import { formatPolicy } from '../lab/policy-file.js';
import { TUNING_LAYOUTS } from '../lab/sweep/grid.js';
import { tune } from '../lab/tune/tune.js';
import { describeBasis, describeCluster } from '../lab/words.js';
import { checkWritable, writeTextFile } from '../files/write-text.js';
import { CALL_NAMES, parseCallName } from '../ucg/collectives.js';
import { builtInRegistry, type Registry } from '../ucg/registry.js';
import type { RulePolicy } from '../ucg/selection/policy.js';
import { UsageError } from '../ucs/errors.js';
import { counted } from '../ucs/plural.js';
import { newCommand, parseArguments, readPolicy } from './flags.js';
import { fractionFlag } from './lab/scenario-flags.js';
import { formatSettings } from './lab/settings-text.js';
import { readSweep, watchSweep, withSweepFlags, type SweepFlags } from './lab/sweep-flags.js';

interface Flags extends SweepFlags {
  readonly name?: string;
  readonly tolerance?: number;
  readonly margin?: number;
  readonly policy?: string;
}

async function readBase(path: string, registry: Registry): Promise<RulePolicy> {
  const policy = await readPolicy(path, registry);
  if (typeof policy === 'object') return policy;
  throw new UsageError(`policy ${path} is a function, which has no rules to keep; leave it out`);
}

/** The base's rules for the collectives that were not tuned stay, and so does what they rest on. */
function addTo(base: RulePolicy | undefined, tuned: RulePolicy): RulePolicy {
  if (!base) return tuned;
  const replaced = new Set(tuned.basis?.flatMap(({ collectives }) => collectives));
  const rules = base.rules.filter((rule) => !replaced.has(rule.collective));
  const basis = (base.basis ?? [])
    .map((each) => ({
      ...each,
      collectives: each.collectives.filter((name) => !replaced.has(name)),
    }))
    .filter(({ collectives }) => collectives.length > 0);
  return {
    ...base,
    ...tuned,
    basis: [...basis, ...(tuned.basis ?? [])],
    rules: [...rules, ...tuned.rules],
  };
}

function formatReport({ basis = [], rules }: RulePolicy): string {
  const nothing = rules.length === 0 ? ['Nothing beats the default by the margin.'] : [];
  return [...nothing, ...basis.flatMap((each) => [...describeBasis(each), each.unseen])].join('\n');
}

export async function main(args: string[]): Promise<number> {
  const command = newCommand(
    'tune',
    'Write a policy of the choices that clearly beat the default.',
  );
  withSweepFlags(command, TUNING_LAYOUTS)
    .argument(
      '[collective...]',
      `${CALL_NAMES.join(', ')} (default: allreduce, or all that were measured)`,
    )
    .option(
      '--tolerance <fraction>',
      'loss to accept for fewer rules (default: 2%; measured: 5%; real: 10%)',
      fractionFlag,
    )
    .option(
      '--margin <fraction>',
      'by how much a rule must win (default: 5%; measured or real: 10%)',
      fractionFlag,
    )
    .option('--policy <file>', "keep this policy's rules for the other collectives")
    .option('--name <text>', "the policy's name (default: that of --policy, or tuned)")
    .option('--out <file>', 'write the policy to a file, not to standard output')
    .option('--json', 'print the policy, with --out too');
  if (!parseArguments(command, args)) return 0;
  const flags = command.opts<Flags>();
  const { name, tolerance, margin, out } = flags;
  const collectives = command.args.length > 0 ? command.args.map(parseCallName) : undefined;
  const sweep = await readSweep(flags);
  const registry = builtInRegistry.with(sweep.algorithms);
  const base = flags.policy === undefined ? undefined : await readBase(flags.policy, registry);
  if (
    base?.rules.length &&
    sweep.library &&
    (base.library === 'ompi') !== (sweep.library === 'ompi')
  ) {
    throw new UsageError(`policy ${flags.policy} is for another library; change --library`);
  }
  if (out !== undefined) checkWritable(out, 'policy');

  const library = sweep.library ?? (base?.rules.length ? (base.library ?? 'ucg') : undefined);
  const options = { ...sweep, collectives, library, name: name ?? base?.name, tolerance, margin };
  const tuned = await watchSweep((listeners) => tune({ ...options, ...listeners }));
  const policy = addTo(base, tuned);
  if (out !== undefined) writeTextFile(out, 'policy', formatPolicy(policy));
  if (out === undefined || flags.json) {
    process.stdout.write(formatPolicy(policy));
    console.error('%s', formatReport(tuned));
    return 0;
  }
  console.log(`Wrote ${counted(policy.rules.length, 'rule')} to ${out}.`);
  if (
    sweep.nodes?.length === 1 &&
    sweep.ppn?.length === 1 &&
    !policy.library &&
    policy.rules.length > 0
  ) {
    const cluster = { nodes: sweep.nodes[0], ppn: sweep.ppn[0], sockets: sweep.sockets };
    const settings = exportSettings({ ...cluster, policy, algorithms: sweep.algorithms });
    console.log(`For real UCG on ${describeCluster(cluster)}:\n${formatSettings(settings)}`);
  }
  console.log('%s', formatReport(tuned));
  return 0;
}
