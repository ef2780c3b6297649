import { formatSize } from '../../ucs/sizes.js';
import {
  BASIC_ID,
  describeAlgorithm,
  needsNoMoreThan,
  type Algorithm,
} from '../../ucg/algorithm.js';
import { clusterLayout, type Cluster } from '../../ucg/cluster.js';
import { COLLECTIVES, kindOf, type Collective } from '../../ucg/collectives.js';
import { libraryOf } from '../../ucg/library.js';
import { commutativeOperation } from '../../ucg/requirements.js';
import { attrSettings } from '../../ucg/selection/attr.js';
import type { Policy } from '../../ucg/selection/policy.js';
import { Selector, type Candidate } from '../../ucg/selection/selector.js';
import { degreeSettings, readTuning, type DegreeName } from '../../ucg/tuning.js';
import { selectorOptions } from '../engine-options.js';
import { sampleAll, SAMPLING_NOTE } from './sample-function.js';

/** The collectives whose `*_ATTR` setting real UCG reads. */
const SETTABLE: readonly Collective[] = ['allreduce', 'bcast', 'barrier', 'scatterv', 'allgatherv'];

export interface ExportQuery extends Cluster {
  readonly policy: Policy;
  readonly algorithms?: readonly Algorithm[];
}

export interface ExportedSettings {
  /** `UCG_PLANC_UCX_*` names and their values. */
  readonly env: Readonly<Record<string, string>>;
  /** What the settings cannot express, a sentence each. */
  readonly notes: readonly string[];
}

/** The settings that make real UCG choose as a policy does on one layout. */
export function exportSettings(query: ExportQuery): ExportedSettings {
  const { registry, policy: given = query.policy } = selectorOptions(query);
  const policy = typeof given === 'function' ? sampleAll(given, COLLECTIVES, query) : given;
  const selector = new Selector(clusterLayout(query), {
    registry,
    policy: { ...policy, library: undefined },
  });
  const env: Record<string, string> = {};
  const notes: string[] = [];

  if (typeof given === 'function') notes.push(SAMPLING_NOTE);
  if (policy.strict) notes.push('UCG has no strict mode: it falls back silently.');
  if (policy.library === 'ompi')
    notes.push("Where no rule is kept, UCG's default decides, not Open MPI's.");
  for (const name of new Set(policy.rules.map(({ collective }) => collective))) {
    if (kindOf(name).regular)
      notes.push(`Left out the rules for ${name}: UCG has no setting for it.`);
  }
  for (const collective of COLLECTIVES) {
    const candidates = selector.candidates(collective);
    const kept = candidates.filter((rule) => {
      const obstacle = rule.source === 'policy' && obstacleTo(rule);
      if (obstacle) notes.push(`Left out ${describeRule(rule)}: ${obstacle}.`);
      return !obstacle;
    });
    const own = kept.filter(({ source }) => source === 'policy');
    if (own.length === 0) continue;
    if (SETTABLE.includes(collective)) env[attrSettings[collective].name] = own.map(attr).join('');
    else notes.push(`UCG has no setting that chooses the ${collective} algorithm.`);
    Object.assign(env, exportDegrees(kept, notes));
  }
  if (Object.keys(env).length === 0 && notes.length === 0) {
    notes.push('No rule covers this layout, so the default policy decides.');
  }
  return { env, notes };
}

function obstacleTo({ algorithm, commutative }: Candidate): string | undefined {
  if (algorithm.id === BASIC_ID) return 'the basic component is no part of UCG';
  const library = libraryOf(algorithm);
  if (library === 'ompi') return "it is Open MPI's; --library ompi exports a rules file";
  if (library === undefined) return 'real UCG does not have your algorithm';
  const anyOperation =
    commutative === undefined || (commutative && algorithm.requires.includes(commutativeOperation));
  return anyOperation ? undefined : 'a setting cannot depend on the operation';
}

function attr({ algorithm, score, from, to }: Candidate): string {
  const range = from === 0 && to === Infinity ? '' : `R:${from}-${to === Infinity ? '' : to}`;
  return `I:${algorithm.id}S:${score}${range}`;
}

function describeRule({ algorithm, from, to }: Candidate): string {
  const sizes = from === 0 && to === Infinity ? '' : ` at ${formatSize(from)}-${formatSize(to)}`;
  return describeAlgorithm(algorithm) + sizes;
}

/** UCG has one value of a degree for all sizes. The policy's first rule to read it decides. */
function exportDegrees(rules: readonly Candidate[], notes: string[]): Record<string, string> {
  const defaults = readTuning({});
  const env: Record<string, string> = {};
  for (const degree of Object.keys(degreeSettings) as DegreeName[]) {
    const readers = rules.filter(({ algorithm }) => algorithm.degrees.includes(degree));
    const value = readers.find(({ source }) => source === 'policy')?.tuning[degree];
    if (value === undefined) continue;
    const { name } = degreeSettings[degree];
    if (value !== defaults[degree]) env[name] = String(value);
    const others = readers.filter(
      (rule) => rule.tuning[degree] !== value && isReachable(rule, rules),
    );
    if (others.length === 0) continue;
    const wishes = others.map((rule) => `${rule.tuning[degree]} for ${describeRule(rule)}`);
    notes.push(`${name} is ${value} at every size, in place of ${wishes.join(' and ')}.`);
  }
  return env;
}

/** False if rules that need no more than it does come first at all its sizes. */
function isReachable(rule: Candidate, rules: readonly Candidate[]): boolean {
  const ahead = rules
    .slice(0, rules.indexOf(rule))
    .filter(({ algorithm }) => needsNoMoreThan(algorithm, rule.algorithm))
    .sort((a, b) => a.from - b.from);
  const covered = ahead.reduce(
    (end, { from, to }) => (from <= end ? Math.max(end, to) : end),
    rule.from,
  );
  return covered < rule.to;
}
