import { InvalidArgumentError, type Command } from 'commander';
import { loadAlgorithms } from '../mpi/user-files/load-algorithms.js';
import { DISPLACEMENTS } from '../testing/verify/case.js';
import { LAYOUT_KINDS } from '../testing/verify/layouts.js';
import {
  describeOutcome,
  describeTotals,
  outcomeOf,
  outcomeToJson,
  totalsOf,
} from '../testing/verify/outcome.js';
import { describeRun } from '../testing/verify/report.js';
import { DEFAULT_RANKS, rankCountsIn, type Scope } from '../testing/verify/scope.js';
import { sweep } from '../testing/verify/sweep.js';
import { SIMPLEST, type Trial } from '../testing/verify/trial.js';
import { defineAlgorithm, describeAlgorithm, type Algorithm } from '../ucg/algorithm.js';
import { COLLECTIVE_TRAITS, parseCollective } from '../ucg/collectives.js';
import { builtInRegistry, Registry } from '../ucg/registry.js';
import { UsageError } from '../ucs/errors.js';
import { integerFlag, newCommand, parseArguments, printJson } from './flags.js';
import { progressBar } from './progress.js';

interface Flags extends Scope {
  readonly algorithms?: string[];
  readonly collective?: string;
  readonly algorithm?: string;
  readonly replay?: boolean;
  readonly json?: boolean;
}

function ranksFlag(text: string): Scope['ranks'] {
  const [, least, most] = /^(\d+)(?:(?:-|\.\.)(\d+))?$/.exec(text) ?? [];
  if (least === undefined) throw new InvalidArgumentError('Give a number or a range such as 1-64.');
  return most === undefined ? Number(least) : [Number(least), Number(most)];
}

function defineCommand(): Command {
  return newCommand('verify', 'Prove algorithms right, by running them on symbols.')
    .argument('[module...]', 'modules whose algorithms to check (default: the built-in ones)')
    .option('--algorithms <module...>', 'the same as naming the modules')
    .option('--collective <name>', "only this collective's algorithms")
    .option('--algorithm <id|name>', 'only this algorithm')
    .optionsGroup('Cases (what is not given is varied):')
    .option('--ranks <n|from-to>', `ranks (default: ${DEFAULT_RANKS.join('-')})`, ranksFlag)
    .option('--layout <kind>', LAYOUT_KINDS.join(', '))
    .option('--nodes <n>', 'number of nodes', integerFlag(1))
    .option('--sockets <n>', 'sockets on each node', integerFlag(1))
    .option('--count <n>', 'elements of the data, or of each block', integerFlag(0))
    .option('--counts <n,n,...>', "elements of each rank's block", (text) =>
      text.split(',').map(integerFlag(0)),
    )
    .option('--displs <kind>', `where blocks lie: ${DISPLACEMENTS.join(', ')}`)
    .option('--root <rank>', 'the root', integerFlag(0))
    .option('--in-place', 'only calls with IN_PLACE')
    .option('--degree <k>', 'all the tree degrees that an algorithm reads', integerFlag(2))
    .option('--exhaustive', 'every combination at every number of ranks, not a sample')
    .optionsGroup('Output:')
    .option('--replay', "run one case, the simplest with these flags, and list every rank's steps")
    .option('--json', 'print JSON');
}

function choose(registry: Registry, { collective, algorithm }: Flags): readonly Algorithm[] {
  const only = collective === undefined ? undefined : parseCollective(collective);
  const all = only === undefined ? registry.all : registry.of(only);
  if (all.length === 0) throw new UsageError(`no ${only} algorithm is exported; check the module`);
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
  const {
    algorithms: more = [],
    collective,
    algorithm,
    replay,
    json,
    ...given
  } = command.opts<Flags>();
  const modules = [...command.args, ...more];
  const loaded = (await loadAlgorithms(modules)).map(defineAlgorithm);
  const registry = modules.length > 0 ? new Registry(loaded) : builtInRegistry;
  const algorithms = choose(registry, { collective, algorithm });
  const trial = replay ? oneTrial(given, algorithms) : undefined;
  const ranks = rankCountsIn(given);
  const runner = process.env.npm_command === 'exec' ? ['npx'] : [];
  const start = [...runner, 'ucg', 'verify', ...modules];
  // Flags that narrow the cases may rule out a built-in algorithm that nobody asked about.
  const optional = modules.length === 0 && algorithm === undefined;

  const progress = progressBar();
  const outcomes = algorithms.map((each, index) => {
    const verdict = sweep(each, trial ?? given, (size) => {
      const done = index * ranks.length + size - ranks[0];
      progress.update(done, algorithms.length * ranks.length, describeAlgorithm(each));
    });
    progress.clear();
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
