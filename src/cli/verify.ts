import type { Command } from 'commander';
import { loadAlgorithms } from '../files/load-algorithms.js';
import { describeAlgorithm, withDefaults, type Algorithm } from '../ucg/algorithm.js';
import { checkParameterNames, parametersFor } from '../ucg/chosen-parameters.js';
import { CALL_NAMES, COLLECTIVE_TRAITS, parseCollective } from '../ucg/collectives.js';
import { libraryOf, parseLibrary, type LibraryChoice } from '../ucg/library.js';
import type { ParameterValues } from '../ucg/parameters.js';
import { builtInRegistry, Registry } from '../ucg/registry.js';
import type { Policy } from '../ucg/selection/policy.js';
import { messageOf, UsageError } from '../ucs/errors.js';
import { printWarning } from '../ucs/log.js';
import { describeTotals, totalsOf, type Outcome } from '../verify/outcome.js';
import { rankCountsIn, type Scope } from '../verify/scope.js';
import { SIMPLEST, type Trial } from '../verify/trial.js';
import { newCommand, parseArguments, printJson, readPolicy } from './flags.js';
import { progressBar } from './progress.js';
import { scopeOf, withCaseFlags, type CaseFlags } from './verify/case-flags.js';
import { performAll, type Job } from './verify/pool.js';

interface Flags extends CaseFlags {
  readonly algorithms?: string[];
  readonly collective?: string;
  readonly algorithm?: string;
  readonly library?: LibraryChoice;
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
    .option('--library <name>', 'only the built-in algorithms of ucg, or of ompi', parseLibrary)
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

function candidates(loaded: Algorithm[], policy: Policy | undefined): Registry {
  if (policy !== undefined) return namedBy(policy, builtInRegistry.with(loaded));
  try {
    builtInRegistry.with(loaded);
  } catch (clash) {
    // It does not hinder a proof, but every other command would refuse the module.
    printWarning(messageOf(clash));
  }
  return loaded.length > 0 ? new Registry(loaded) : builtInRegistry;
}

/** What the policy's rules give the algorithm's parameters. */
function valuesIn(
  policy: Policy | undefined,
  registry: Registry,
  algorithm: Algorithm,
): ParameterValues[] {
  return (typeof policy === 'object' ? policy.rules : [])
    .filter((rule) => registry.find(rule.collective, rule.algorithm) === algorithm)
    .map((rule) => rule.parameters ?? {});
}

function choose(
  registry: Registry,
  { collective, algorithm, library = 'all' }: Flags,
): readonly Algorithm[] {
  const only = collective === undefined ? undefined : parseCollective(collective);
  const all = (only === undefined ? registry.all : registry.of(only, 'all')).filter(
    (each) => library === 'all' || (libraryOf(each) ?? library) === library,
  );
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

/** A registry holds a copy of what it was given. */
function isSame(a: Algorithm, b: Algorithm): boolean {
  return (
    a === b ||
    (a.steps === b.steps && describeAlgorithm(a) === describeAlgorithm(b) && !libraryOf(a))
  );
}

async function report(modules: string[], jobs: readonly Job[], json = false): Promise<number> {
  const progress = progressBar();
  const outcomes: Outcome[] = [];
  const showProgress = (): void => {
    const next = jobs[outcomes.length];
    if (next) progress.update(outcomes.length, jobs.length, describeAlgorithm(next.algorithm));
  };
  try {
    showProgress();
    for await (const outcome of performAll(modules, jobs)) {
      outcomes.push(outcome);
      progress.clear();
      if (!json) console.log(outcome.text);
      showProgress();
    }
  } finally {
    progress.clear();
  }
  const totals = totalsOf(outcomes);
  if (json) printJson({ ...totals, algorithms: outcomes.map((outcome) => outcome.json) });
  else if (outcomes.length > 1) console.log(describeTotals(totals));
  return totals.ok ? 0 : 1;
}

export async function main(args: string[]): Promise<number> {
  const command = defineCommand();
  if (!parseArguments(command, args)) return 0;
  const word = CALL_NAMES.find((name) => command.args.includes(name));
  const {
    algorithms: more = [],
    collective = word,
    algorithm,
    library,
    policy: policyFile,
    replay,
    json,
    ...cases
  } = command.opts<Flags>();
  const given = scopeOf(cases);
  rankCountsIn(given);
  const modules = [...command.args.filter((each) => each !== word), ...more];
  const moduleOf = new Map<Algorithm, string>();
  for (const module of modules) {
    for (const each of await loadAlgorithms([module])) moduleOf.set(withDefaults(each), module);
  }
  const loaded = [...moduleOf.keys()];
  const policy =
    policyFile === undefined
      ? undefined
      : await readPolicy(policyFile, builtInRegistry.with(loaded));
  const registry = candidates(loaded, policy);
  const algorithms = choose(registry, { collective, algorithm, library });
  checkParameterNames(algorithms, given.parameters);
  const runner = process.env.npm_command === 'exec' ? ['npx'] : [];
  // Flags that narrow the cases may rule out a built-in algorithm that nobody asked about.
  const optional = modules.length === 0 && algorithm === undefined && policy === undefined;

  const known = [...builtInRegistry.all, ...loaded];
  const jobs = algorithms.map((each): Job => {
    const index = known.findIndex((other) => isSame(other, each));
    const scope = { ...given, parameters: parametersFor(each, given.parameters) };
    const task = {
      index,
      optional,
      command: [...runner, 'ucg', 'verify', moduleOf.get(known[index]) ?? []].flat(),
      alsoTry: valuesIn(policy, registry, each),
      cases: replay ? { replay: oneTrial(scope, algorithms) } : { scope },
    };
    return { algorithm: each, task };
  });
  return report(modules, jobs, json);
}
