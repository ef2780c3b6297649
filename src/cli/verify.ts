import type { Command } from 'commander';
import { loadAlgorithms } from '../files/load-algorithms.js';
import {
  describeOutcome,
  describeTotals,
  outcomeOf,
  outcomeToJson,
  totalsOf,
} from '../verify/outcome.js';
import { describeRun } from '../verify/report.js';
import { rankCountsIn, type Scope } from '../verify/scope.js';
import { sweep } from '../verify/sweep.js';
import { SIMPLEST, type Trial } from '../verify/trial.js';
import { defineAlgorithm, describeAlgorithm, type Algorithm } from '../ucg/algorithm.js';
import { COLLECTIVE_TRAITS, COLLECTIVES, parseCollective } from '../ucg/collectives.js';
import { builtInRegistry, Registry } from '../ucg/registry.js';
import type { Policy } from '../ucg/selection/policy.js';
import { messageOf, UsageError } from '../ucs/errors.js';
import { printWarning } from '../ucs/log.js';
import { newCommand, parseArguments, printJson, readPolicy } from './flags.js';
import { progressBar } from './progress.js';
import { scopeOf, withCaseFlags, type CaseFlags } from './verify-flags.js';

interface Flags extends CaseFlags {
  readonly algorithms?: string[];
  readonly collective?: string;
  readonly algorithm?: string;
  readonly policy?: string;
  readonly replay?: boolean;
  readonly json?: boolean;
}

function defineCommand(): Command {
  const command = newCommand('verify', 'Prove algorithms right, by running them on symbols.')
    .argument('[module...]', 'modules whose algorithms to check (default: the built-in ones)')
    .option('--algorithms <module...>', 'the same as naming the modules')
    .option('--collective <name>', "only this collective's algorithms; the name alone does too")
    .option('--algorithm <id|name>', 'only this algorithm')
    .option('--policy <file>', 'only the algorithms that this policy names');
  return withCaseFlags(command)
    .optionsGroup('Output:')
    .option('--replay', "run one case, the simplest with these flags, and list every rank's steps")
    .option('--json', 'print JSON');
}

/** A function may answer with any algorithm. */
function namedBy(policy: Policy, registry: Registry): Registry {
  if (typeof policy === 'function') return registry;
  const named = policy.rules.map((rule) => registry.get(rule.collective, rule.algorithm));
  return new Registry([...new Set(named)]);
}

async function candidates(modules: string[], policy: string | undefined): Promise<Registry> {
  const loaded = (await loadAlgorithms(modules)).map(defineAlgorithm);
  if (policy !== undefined) {
    const registry = builtInRegistry.with(loaded);
    return namedBy(await readPolicy(policy, registry), registry);
  }
  try {
    builtInRegistry.with(loaded);
  } catch (clash) {
    // It does not hinder a proof, but every other command would refuse the module.
    printWarning(messageOf(clash));
  }
  return modules.length > 0 ? new Registry(loaded) : builtInRegistry;
}

function choose(registry: Registry, { collective, algorithm }: Flags): readonly Algorithm[] {
  const only = collective === undefined ? undefined : parseCollective(collective);
  const all = only === undefined ? registry.all : registry.of(only);
  if (all.length === 0) {
    const what = only === undefined ? 'algorithm' : `${only} algorithm`;
    throw new UsageError(`there is no ${what} to verify; check the module or the policy`);
  }
  if (algorithm === undefined) return all;
  const collectives = [...new Set(all.map((each) => each.collective))];
  if (collectives.length === 1) return [registry.get(collectives[0], algorithm)];
  const found = collectives.flatMap((each) => registry.find(each, algorithm) ?? []);
  if (found.length > 0) return found;
  throw new UsageError(`there is no algorithm ${JSON.stringify(algorithm)}; see ucg info`);
}

function oneTrial(scope: Scope, algorithms: readonly Algorithm[]): Trial {
  const ranks = rankCountsIn(scope);
  if (algorithms.length > 1 || ranks.length > 1) {
    throw new UsageError('--replay runs one case; give --collective, --algorithm and --ranks N');
  }
  const [{ collective }] = algorithms;
  if (scope.counts && !COLLECTIVE_TRAITS[collective].vector) {
    throw new UsageError(`${collective} has no blocks; give --count in place of --counts`);
  }
  return { ...SIMPLEST, ...(scope.counts && { count: undefined }), ...scope, ranks: ranks[0] };
}

export async function main(args: string[]): Promise<number> {
  const command = defineCommand();
  if (!parseArguments(command, args)) return 0;
  const word = COLLECTIVES.find((name) => command.args.includes(name));
  const {
    algorithms: more = [],
    collective = word,
    algorithm,
    policy,
    replay,
    json,
    ...cases
  } = command.opts<Flags>();
  const given = scopeOf(cases);
  const modules = [...command.args.filter((each) => each !== word), ...more];
  const registry = await candidates(modules, policy);
  const algorithms = choose(registry, { collective, algorithm });
  const trial = replay ? oneTrial(given, algorithms) : undefined;
  const ranks = rankCountsIn(given);
  const runner = process.env.npm_command === 'exec' ? ['npx'] : [];
  // Flags that narrow the cases may rule out a built-in algorithm that nobody asked about.
  const optional = modules.length === 0 && algorithm === undefined && policy === undefined;

  const progress = progressBar();
  const outcomes = algorithms.map((each, index) => {
    const verdict = sweep(each, trial ?? given, (size) => {
      const done = index * ranks.length + size - ranks[0];
      progress.update(done, algorithms.length * ranks.length, describeAlgorithm(each));
    });
    progress.clear();
    const source = builtInRegistry.all.includes(each) ? [] : modules;
    const start = [...runner, 'ucg', 'verify', ...source];
    const outcome = outcomeOf(each, verdict, start, optional);
    if (json) return outcome;
    if (trial && verdict.cases > 0) console.log(describeRun(each, trial, verdict.failure?.finding));
    console.log(describeOutcome(outcome));
    return outcome;
  });

  const totals = totalsOf(outcomes);
  if (json) printJson({ ...totals, algorithms: outcomes.map(outcomeToJson) });
  else if (outcomes.length > 1) console.log(describeTotals(totals));
  return totals.ok ? 0 : 1;
}
