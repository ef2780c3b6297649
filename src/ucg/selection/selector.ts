import { UsageError } from '../../ucs/errors.js';
import { readSettings, type Environment } from '../../ucs/settings.js';
import { BASIC_ID, describeAlgorithm, unmetRequirement, type Algorithm } from '../algorithm.js';
import { hasEqualBlocks, messageBytes, type Call } from '../call.js';
import { COLLECTIVE_TRAITS, COLLECTIVES, type Collective } from '../collectives.js';
import type { LibraryChoice } from '../library.js';
import { builtInRegistry, type Registry } from '../registry.js';
import type { Requirement, Situation } from '../requirements.js';
import type { Layout } from '../topology.js';
import { readTuning, type Tuning } from '../tuning.js';
import { attrSettings, type AttrRule } from './attr.js';
import { defaultRules } from './default-policy.js';
import { coversLayout, POLICY_SCORE, sizesOf, type Policy, type PolicyRule } from './policy.js';

/** A rule as it stands for one layout. */
export interface Candidate {
  readonly algorithm: Algorithm;
  readonly tuning: Tuning;
  readonly score: number;
  /** The sizes that it covers; `to` is exclusive. */
  readonly from: number;
  readonly to: number;
  readonly source: 'default' | 'policy' | 'setting';
  /** Where a person would look to find the rule. */
  readonly origin: string;
}

export interface Rejection {
  readonly candidate: Candidate;
  readonly unmet: Requirement;
}

export interface Selection {
  readonly chosen: Candidate;
  /** The better-scoring rules whose algorithms cannot run. */
  readonly rejected: readonly Rejection[];
}

export interface SelectorOptions {
  readonly env?: Environment;
  readonly registry?: Registry;
  readonly policy?: Policy;
  /** Whose default policy decides, whatever component the settings ask for. */
  readonly library?: LibraryChoice;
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

/** Chooses algorithms on one layout, from the default policy, the user's policy and `*_ATTR`. */
export class Selector {
  readonly tuning: Tuning;
  /** One for each `*_ATTR` rule that was dropped. */
  readonly warnings: string[] = [];
  private readonly registry: Registry;
  private readonly policy: Policy | undefined;
  private readonly strict: boolean;
  private readonly forced = new Map<Collective, Candidate[]>();
  private readonly ranked = new Map<Collective, Candidate[]>();

  constructor(
    readonly layout: Layout,
    { env = {}, registry = builtInRegistry, policy, strict }: SelectorOptions = {},
  ) {
    this.registry = registry;
    this.policy = policy;
    this.strict = Boolean(strict || (typeof policy === 'object' && policy.strict));
    this.tuning = readTuning(env);
    const attrs = readSettings(attrSettings, env);
    for (const collective of COLLECTIVES) {
      this.forced.set(
        collective,
        attrs[collective].flatMap((rule) => this.fromAttr(collective, rule)),
      );
    }
  }

  /** The rules for a collective, in the order they are tried. A policy function is not among them. */
  candidates(collective: Collective): readonly Candidate[] {
    let candidates = this.ranked.get(collective);
    if (candidates === undefined) {
      const defaults = defaultRules(collective, this.layout);
      candidates = bestFirst([
        ...defaults.map((rule) => this.fromRule(rule, 'default', 'the default policy')),
        ...this.policyCandidates(collective),
        ...(this.forced.get(collective) ?? []),
      ]);
      this.ranked.set(collective, candidates);
    }
    return candidates;
  }

  select(situation: Situation): Selection {
    const rejected: Rejection[] = [];
    for (const candidate of this.candidatesFor(situation)) {
      if (situation.bytes < candidate.from || situation.bytes >= candidate.to) continue;
      const unmet = unmetRequirement(candidate.algorithm, situation, candidate.tuning.parameters);
      if (unmet === undefined) return { chosen: candidate, rejected };
      if (this.strict && candidate.source !== 'default') {
        const reason = describeRejection({ candidate, unmet });
        throw new UsageError(`${reason}; strict mode allows no fallback, so narrow the rule`);
      }
      rejected.push({ candidate, unmet });
    }
    return { chosen: this.basic(situation.collective), rejected };
  }

  /** The plain linear algorithm, which can always run. */
  basic(collective: Collective): Candidate {
    const rule = { collective, algorithm: BASIC_ID, score: 0 };
    return this.fromRule(rule, 'default', 'the basic component');
  }

  private candidatesFor(situation: Situation): readonly Candidate[] {
    const { collective } = situation;
    const candidates = this.candidates(collective);
    const answer = typeof this.policy === 'function' ? this.policy(situation) : undefined;
    if (answer === undefined || answer === null) return candidates;
    const choice = typeof answer === 'object' ? answer : { algorithm: answer };
    const chosen = this.fromRule({ ...choice, collective }, 'policy', 'the policy function');
    return bestFirst([chosen, ...candidates]);
  }

  private policyCandidates(collective: Collective): Candidate[] {
    if (typeof this.policy !== 'object') return [];
    const name = this.policy.name === undefined ? 'the policy' : `policy ${this.policy.name}`;
    return this.policy.rules.flatMap((rule, index) =>
      rule.collective === collective && coversLayout(rule, this.layout)
        ? [this.fromRule(rule, 'policy', `rule ${index + 1} of ${name}`)]
        : [],
    );
  }

  private fromRule(rule: PolicyRule, source: Candidate['source'], origin: string): Candidate {
    const [from, to] = sizesOf(rule);
    return {
      algorithm: this.registry.get(rule.collective, rule.algorithm),
      tuning: {
        ...this.tuning,
        ...rule.degrees,
        parameters: { ...rule.parameters, ...this.tuning.parameters },
      },
      score: rule.score ?? POLICY_SCORE,
      from,
      to,
      source,
      origin,
    };
  }

  private fromAttr(collective: Collective, { id, score, from, to }: AttrRule): Candidate[] {
    const origin = attrSettings[collective].name;
    // The basic component is no part of UCG, so UCG's settings cannot name it.
    const known = this.registry.of(collective).filter((algorithm) => algorithm.id !== BASIC_ID);
    const algorithm = known.find((each) => each.id === id);
    if (algorithm) {
      return [{ algorithm, tuning: this.tuning, score, from, to, source: 'setting', origin }];
    }
    const ids = known.map((each) => each.id).join(', ');
    this.warnings.push(
      `${origin}: ${collective} has no algorithm ${id} (it has ${ids}), so that rule is ignored and the default applies`,
    );
    return [];
  }
}

/** The sort is stable, so the earlier rule wins a tie. */
function bestFirst(candidates: Candidate[]): Candidate[] {
  return candidates.sort((a, b) => b.score - a.score);
}
