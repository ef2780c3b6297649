import { UsageError } from '../../ucs/errors.js';
import type { Environment } from '../../ucs/settings.js';
import { BASIC_ID, describeAlgorithm, unmetRequirement } from '../algorithm.js';
import { OMPI_ALGORITHMS, TUNED } from '../algorithms/ompi.js';
import { hasEqualBlocks, messageBytes, type Call } from '../call.js';
import { checkParameterNames } from '../chosen-parameters.js';
import { callNameOf, COLLECTIVE_TRAITS, kindOf, type CallName } from '../collectives.js';
import type { LibraryChoice } from '../library.js';
import { builtInRegistry, type Registry } from '../registry.js';
import type { Requirement, Situation } from '../requirements.js';
import type { Layout } from '../topology.js';
import { readTuning, type Tuning } from '../tuning.js';
import { AttrRules } from './attr-rules.js';
import {
  bestFirst,
  candidateOf,
  covers,
  withoutSize,
  type Candidate,
  type SourcedRule,
} from './candidate.js';
import {
  componentFor,
  readComponents,
  type Component,
  type ComponentConfig,
} from './components.js';
import { defaultRules } from './default-policy.js';
import { withCurrentNames } from './former-names.js';
import { handOver } from './ompi/hand-over.js';
import { innerCalls, withInnerChoices } from './ompi/inner-calls.js';
import type { RulesFile } from './ompi/rules-file.js';
import { TunedRules } from './ompi/tuned-rules.js';
import { tunedWarnings } from './ompi/warnings.js';
import { answeredRule, policyRules } from './policy-rules.js';
import type { Policy } from './policy.js';
import { rangeSearch, type RangeSearch } from './range-search.js';

export type { Candidate };

export interface Rejection {
  readonly candidate: Candidate;
  readonly unmet: Requirement;
}

export interface Selection {
  readonly chosen: Candidate;
  /** The better-scoring rules whose algorithms cannot run. */
  readonly rejected: readonly Rejection[];
  /** The selections of the collectives that the chosen algorithm is made of. */
  readonly inner?: readonly Selection[];
}

export interface SelectorOptions {
  readonly env?: Environment;
  readonly registry?: Registry;
  readonly policy?: Policy;
  /** Whose default policy decides, whatever component the settings ask for. */
  readonly library?: LibraryChoice;
  /** The file that `coll_tuned_dynamic_rules_filename` names, as `rulesFileIn` reads it. */
  readonly rulesFile?: RulesFile;
  /** Makes it an error to fall back from a rule that the user gave. */
  readonly strict?: boolean;
}

export function situationOf(call: Call, layout: Layout): Situation {
  const { collective, elementSize, commutative, regular, blocks } = call;
  const { vector, sized } = COLLECTIVE_TRAITS[collective];
  const bytes = messageBytes(call);
  const equalBlocks = hasEqualBlocks(call);
  const count = vector ? Math.floor(bytes / elementSize) : call.count;
  const { ranks, nodes, ppn, evenNodes, socketsKnown, ranksPerSocket } = layout;
  // Spelled out because this runs for every call, and a spread is several times slower.
  return {
    ranks,
    nodes,
    ppn,
    evenNodes,
    socketsKnown,
    ranksPerSocket,
    collective,
    bytes,
    count,
    commutative,
    equalBlocks,
    regular,
    elementSize,
    totalBytes: sized && blocks && !equalBlocks ? blocks.total * elementSize : undefined,
  };
}

export function describeRejection({ candidate, unmet }: Rejection): string {
  const { algorithm, origin } = candidate;
  return `${describeAlgorithm(algorithm)}, chosen by ${origin}, needs ${unmet.needs}`;
}

const DEFAULT_ORIGINS = { ucg: 'the default policy', ompi: "Open MPI's default policy" };

/** Chooses algorithms on one layout, from a default policy, the user's policy and the settings. */
export class Selector {
  readonly tuning: Tuning;
  private readonly registry: Registry;
  private readonly components: ComponentConfig;
  private readonly attr: AttrRules;
  private readonly tuned: TunedRules;
  private readonly ranked = new Map<string, Candidate[]>();
  private readonly searches = new Map<readonly Candidate[], RangeSearch<Candidate>>();

  constructor(
    readonly layout: Layout,
    private readonly options: SelectorOptions = {},
  ) {
    const env = withCurrentNames(options.env ?? {});
    this.registry = options.registry ?? builtInRegistry;
    this.tuning = readTuning(env);
    checkParameterNames(this.registry.all, this.tuning.parameters);
    this.components = readComponents(env);
    this.attr = new AttrRules(options.env ?? {}, this.registry);
    this.tuned = new TunedRules(env, layout, options.rulesFile);
  }

  isFor(options: SelectorOptions): boolean {
    const keys = ['env', 'registry', 'policy', 'library', 'rulesFile', 'strict'] as const;
    return keys.every((key) => options[key] === this.options[key]);
  }

  /** One for each setting, or part of one, that has no effect. */
  get warnings(): string[] {
    return [...this.attr.warnings, ...tunedWarnings(this.tuned, (name) => this.component(name))];
  }

  /** A policy's own library comes first, then the one that was asked for, then the settings. */
  component(name: CallName): Component {
    const { policy, library: asked = 'all' } = this.options;
    const bySettings = componentFor(kindOf(name).collective, this.components);
    if (asked === 'all' && bySettings.name === 'basic') return bySettings;
    const library = (typeof policy === 'object' && policy.library) || asked;
    if (library === 'all') return bySettings;
    return { name: library === 'ucg' ? 'ucg' : 'tuned', reason: `the library is ${library}` };
  }

  /** The rules for a call, in the order they are tried. A policy function is not among them. */
  candidates(name: CallName, component = this.component(name).name): readonly Candidate[] {
    if (component === 'basic') return [];
    let candidates = this.ranked.get(`${component} ${name}`);
    if (candidates === undefined) {
      const rules = this.rulesFor(name, component);
      candidates = bestFirst(rules.map((rule) => this.resolve(rule, name, component)));
      this.ranked.set(`${component} ${name}`, candidates);
    }
    return candidates;
  }

  /** Where the user gave a rule for this call that its component does not read, if anywhere. */
  ignoredRule(name: CallName): string | undefined {
    const component = this.component(name).name;
    if (component === 'ucg') return undefined;
    return [...this.attr.rules(name), ...(component === 'basic' ? this.policyRules(name) : [])][0]
      ?.origin;
  }

  select(situation: Situation): Selection {
    const component = this.component(callNameOf(situation)).name;
    const selection = this.firstThatRuns(
      situation,
      this.candidatesFor(situation, component),
      component,
    );
    const calls = component === 'tuned' ? innerCalls(selection.chosen.algorithm, situation) : [];
    if (calls.length === 0) return selection;
    const inner = calls.map((call) => {
      // Open MPI's algorithms call only one another.
      const own = [...this.candidatesFor(call, 'tuned')].filter(({ algorithm }) =>
        OMPI_ALGORITHMS.has(algorithm),
      );
      return this.firstThatRuns(call, own, 'tuned');
    });
    const choices = inner.map(({ chosen }) => chosen);
    return { ...selection, inner, chosen: withInnerChoices(selection.chosen, calls, choices) };
  }

  /** The plain linear algorithm, which can always run. */
  basic(name: CallName): Candidate {
    const algorithm = this.registry.get(name, BASIC_ID);
    const rule = { collective: name, score: 0 };
    return this.resolve(
      { rule, algorithm, source: 'default', origin: 'the basic component' },
      name,
      'basic',
    );
  }

  private firstThatRuns(
    situation: Situation,
    rules: Iterable<Candidate>,
    component: Component['name'],
  ): Selection {
    const { strict, policy } = this.options;
    const name = callNameOf(situation);
    const rejected: Rejection[] = [];
    for (const rule of rules) {
      let candidate = covers(rule, situation) ? rule : undefined;
      while (candidate) {
        const seen = candidate.sizeless ? withoutSize(situation) : situation;
        const unmet = unmetRequirement(candidate.algorithm, seen, candidate.tuning.parameters);
        if (unmet === undefined) return { chosen: candidate, rejected };
        if (
          candidate.source !== 'default' &&
          (strict || (typeof policy === 'object' && policy.strict))
        ) {
          const reason = describeRejection({ candidate, unmet });
          throw new UsageError(`${reason}; strict mode allows no fallback, so narrow the rule`);
        }
        rejected.push({ candidate, unmet });
        candidate =
          component === 'tuned' ? handOver(name, TUNED[name] ?? [], candidate) : undefined;
      }
    }
    return { chosen: this.basic(name), rejected };
  }

  /** The rules that may cover the call, in the order they are tried. */
  private candidatesFor(situation: Situation, component: Component['name']): Iterable<Candidate> {
    if (component === 'basic') return [];
    const { policy } = this.options;
    const name = callNameOf(situation);
    const all = this.candidates(name, component);
    // Uneven blocks can reach a total while their mean, rounded down, is a byte short.
    const search = this.searches.get(all) ?? rangeSearch(all, ({ from, to }) => [from - 1, to]);
    this.searches.set(all, search);
    const found = search(situation.bytes);
    const answer =
      typeof policy === 'function' && answeredRule(policy, situation, component, this.registry);
    return answer ? bestFirst([this.resolve(answer, name, component), ...found]) : found;
  }

  private rulesFor(name: CallName, component: 'ucg' | 'tuned'): SourcedRule[] {
    const library = component === 'ucg' ? 'ucg' : 'ompi';
    const defaults = defaultRules(name, this.layout, library).map((rule): SourcedRule => {
      const algorithm = builtInRegistry.get(name, rule.algorithm);
      return { rule, algorithm, source: 'default', origin: DEFAULT_ORIGINS[library] };
    });
    const settings = component === 'ucg' ? this.attr : this.tuned;
    return [...defaults, ...this.policyRules(name), ...settings.rules(name)];
  }

  private policyRules(name: CallName): SourcedRule[] {
    return policyRules(this.options.policy, name, this.layout, this.registry);
  }

  private resolve(rule: SourcedRule, name: CallName, component: Component['name']): Candidate {
    const completed = component === 'tuned' ? this.tuned.withGeneralParameters(rule, name) : rule;
    return candidateOf(completed, name, this.layout.ranks, this.tuning);
  }
}
