import { describeAlgorithm, type Algorithm } from '../../ucg/algorithm.js';
import { checkInteger } from '../../ucg/cluster.js';
import type { CallName } from '../../ucg/collectives.js';
import { parameterValues } from '../../ucg/parameters.js';
import type { Registry } from '../../ucg/registry.js';
import { commutativeOperation, countAtLeastCubeSize } from '../../ucg/requirements.js';
import { appliesTo } from '../../ucg/selection/candidate.js';
import { MCA_PREFIX } from '../../ucg/selection/components.js';
import { CALL_NUMBERS, measuresAllBlocks } from '../../ucg/selection/ompi/rules-file.js';
import {
  dynamicRules,
  RULE_PARAMETERS,
  rulesFilename,
  settingsOf,
  TUNED_CALLS,
  tunedId,
} from '../../ucg/selection/ompi/settings.js';
import { countsOf, within, type Policy, type RulePolicy } from '../../ucg/selection/policy.js';
import { UsageError } from '../../ucs/errors.js';
import { selectorOptions } from '../engine-options.js';
import type { ExportedSettings } from './export-settings.js';
import {
  EXACT_UP_TO,
  movesWithRanks,
  obstacleTo,
  SECTIONS_PER_DOUBLING,
  sectionsAt,
  sectionStarts,
  type Section,
  type SizeStep,
} from './rules-sections.js';
import { sampleAll, SAMPLING_NOTE } from './sample-function.js';

export interface RulesQuery {
  readonly policy: Policy;
  readonly algorithms?: readonly Algorithm[];
  /** The file knows only rank counts. Left out, it is the lowest that the rules name. */
  readonly ppn?: number;
  /** With `ppn`, a job on which the file must choose exactly as the policy does. */
  readonly nodes?: number;
}

export interface ExportedRules extends ExportedSettings {
  /** The file. `env` holds the `OMPI_MCA_*` settings that go with it, but for its name. */
  readonly text: string;
}

interface Entry {
  readonly name: CallName;
  readonly sections: readonly Section[];
}

function rulePolicyOf(given: Policy, { nodes, ppn }: RulesQuery): RulePolicy {
  // UCG's default cannot lie under a rules file.
  if (typeof given === 'object')
    return given.library === 'ucg' ? { ...given, library: undefined } : given;
  if (nodes && ppn) return { ...sampleAll(given, TUNED_CALLS, { nodes, ppn }), library: 'ompi' };
  throw new UsageError('a function is exported for one layout; give --nodes N and --ppn N');
}

/** What holds for all rank counts: the rules that no section can have. */
function* ruleNotes(policy: RulePolicy, registry: Registry, ppn: number): Generator<string> {
  if (policy.strict) yield 'Open MPI has no strict mode: it hands over silently.';
  if (policy.rules.some((rule) => rule.nodes !== undefined || rule.ppn !== undefined)) {
    yield `The file knows only rank counts; these are for ${ppn} on each node (--ppn).`;
  }
  if (policy.rules.some(({ commutative }) => commutative)) {
    yield 'The rules for commutative operations apply to all others too.';
  }
  for (const rule of policy.rules) {
    const algorithm = registry.get(rule.collective, rule.algorithm);
    const names = TUNED_CALLS.filter((name) => appliesTo(rule, name, policy));
    const obstacles = names.map((name) =>
      obstacleTo(name, { algorithm, commutative: rule.commutative }),
    );
    if (names.length === 0) obstacles.push(`we have none of its algorithms for ${rule.collective}`);
    if (!within(ppn, countsOf(rule.ppn)))
      yield 'Left out the rules for other numbers of ranks on a node.';
    else
      for (const each of obstacles)
        if (each) yield `Left out rules for ${describeAlgorithm(algorithm)}: ${each}.`;
    for (const name of names.filter((each) => movesWithRanks(each, rule))) {
      yield `The thresholds of ${name} move with the rank count. They are exact on up to ${EXACT_UP_TO} full nodes, at powers of two and at --nodes, and elsewhere off by 1/${SECTIONS_PER_DOUBLING} at most.`;
    }
  }
}

/** The parameters that no rule of the file holds become settings, with the first value that is wanted. */
function exportChoices(
  { name, sections }: Entry,
  env: Record<string, string>,
  notes: Set<string>,
): void {
  const choices = sections.flatMap(({ steps }) => steps.flatMap(({ choice }) => choice ?? []));
  for (const { algorithm, tuning } of choices) {
    // Of those that need a commutative operation, only Rabenseifner's check for one.
    if (
      algorithm.requires.includes(commutativeOperation) &&
      !algorithm.requires.includes(countAtLeastCubeSize)
    ) {
      notes.add(
        `Open MPI runs ${describeAlgorithm(algorithm)} on a non-commutative operation too, and its result can then be WRONG.`,
      );
    }
    const values = parameterValues(algorithm, tuning.parameters);
    for (const [key, setting] of settingsOf(name).parameters) {
      if (RULE_PARAMETERS.includes(key) || !(key in values)) continue;
      env[setting.name] ??= `${values[key]}`;
      if (env[setting.name] === `${values[key]}`) continue;
      notes.add(
        `The ${key} of ${name} is ${env[setting.name]} everywhere, also where a rule has ${values[key]}.`,
      );
    }
  }
  for (const [key, setting] of settingsOf(name).parameters) {
    if (env[setting.name] === setting.default) delete env[setting.name];
    if (!env[setting.name]) continue;
    notes.add(
      `A rule cannot hold the ${key} of ${name}. Its setting also holds where Open MPI chooses by itself.`,
    );
  }
}

function formatStep(name: CallName, { from, choice }: SizeStep): string {
  if (choice === undefined) return `${from} 0 0 0 # Open MPI's own choice`;
  const { fanout = 0, segmentBytes = 0 } = parameterValues(
    choice.algorithm,
    choice.tuning.parameters,
  );
  return `${from} ${tunedId(name, choice.algorithm)} ${fanout} ${segmentBytes} # ${choice.algorithm.name}`;
}

function formatEntry({ name, sections }: Entry): string[] {
  return [
    '',
    `${CALL_NUMBERS.get(name)} # ${name}${measuresAllBlocks(name) ? ', by the bytes of all blocks together' : ''}`,
    `${sections.length} # sections`,
    ...sections.flatMap(({ ranks, steps }) => [
      `${ranks} # ranks, or more`,
      `${steps.length} # rules`,
      ...steps.map((step) => formatStep(name, step)),
    ]),
  ];
}

/** The flags that make real `mpirun` use a rules file. */
export function mpirunFlags(env: ExportedRules['env'], path: string): string {
  const settings = Object.entries({ ...env, [rulesFilename.name]: path });
  return settings
    .map(([name, value]) => `--mca ${name.replace(MCA_PREFIX, '')} ${value}`)
    .join(' ');
}

/** The rules file that makes real Open MPI choose as a policy does under its tuned component. */
export function exportRules(query: RulesQuery): ExportedRules {
  const { registry, policy: given = query.policy } = selectorOptions(query);
  const policy = rulePolicyOf(given, query);
  const named = policy.rules.flatMap((rule) =>
    rule.ppn === undefined ? [] : countsOf(rule.ppn)[0],
  );
  const { ppn = named.length > 0 ? Math.min(...named) : 1, nodes = 1 } = query;
  checkInteger('ppn', ppn, 1);
  checkInteger('nodes', nodes, 1);

  const entries = [...CALL_NUMBERS.keys()].flatMap((name): Entry[] => {
    const rules = policy.rules.filter((rule) => appliesTo(rule, name, policy));
    if (rules.length === 0) return [];
    const starts = [...sectionStarts(name, rules, ppn), nodes * ppn];
    const sections = sectionsAt(name, starts, ppn, { registry, policy: { ...policy, rules } });
    return sections.some(({ steps }) => steps.some(({ choice }) => choice))
      ? [{ name, sections }]
      : [];
  });
  const env = { [dynamicRules.name]: '1' };
  const notes = new Set([
    ...(typeof given === 'function' ? [SAMPLING_NOTE] : []),
    ...ruleNotes(policy, registry, ppn),
  ]);
  for (const entry of entries) exportChoices(entry, env, notes);
  if (entries.length === 0) notes.add("No rule is left, so Open MPI's default policy decides.");

  const comments = [
    `Rules for Open MPI 4.1, from ${policy.name === undefined ? 'a policy' : `policy ${policy.name}`}.`,
    `mpirun ${mpirunFlags(env, 'FILE')} ...`,
    'A rule is: from so many bytes, algorithm, fan-out, segment size.',
    ...notes,
  ];
  // After a line break in a name, its digits would be read as rules.
  const head = comments.map((comment) => `# ${comment.replace(/[\s\p{Cc}]+/gu, ' ')}`);
  const lines = [...head, `${entries.length} # collectives`, ...entries.flatMap(formatEntry)];
  return { text: `${lines.join('\n')}\n`, env, notes: [...notes] };
}
