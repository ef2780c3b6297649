import type { Problem } from '../../ucs/shape.js';
import { needsNoMoreThan, type Algorithm } from '../algorithm.js';
import type { CallName } from '../collectives.js';
import { builtInRegistry, type Registry } from '../registry.js';
import { hull, indexOf, overlap, uncovered, type Box, type Meter } from './boxes.js';
import { appliesTo } from './candidate.js';
import { defaultPolicy } from './default-policy.js';
import { POLICY_SCORE, type Interval, type PolicyRule, type RulePolicy } from './policy.js';
import { allCallsOn, boxOf, describeBox, holdsAnyCall } from './rule-box.js';

interface Placed {
  readonly rule: PolicyRule;
  /** Its place in the user's policy; undefined for a rule of the default policy. */
  readonly index: number | undefined;
  readonly box: Box;
  readonly algorithm: Algorithm;
}

/** For each collective. */
const GAPS_SHOWN = 5;
const SHADOWS_SHOWN = 50;
const RULES_NAMED = 4;
/** Keeps the time linear in the number of rules, however they overlap. */
const LOOKS_PER_RULE = 1000;

class TooIntricate extends Error {}

/** Where a policy leaves the choice to the default, and which of its rules can never be chosen. */
export function findGapsAndShadows(policy: RulePolicy, registry: Registry): Problem[] {
  const place = (rule: PolicyRule, index?: number): Placed => {
    const algorithm = (index === undefined ? builtInRegistry : registry).get(
      rule.collective,
      rule.algorithm,
    );
    return { rule, index, box: boxOf(rule), algorithm };
  };
  const own = policy.rules.map(place);
  const defaults = defaultPolicy(policy.library);
  const scoreOf = ({ rule }: Placed): number => rule.score ?? POLICY_SCORE;

  return [...new Set(policy.rules.map((rule) => rule.collective))].flatMap((name) => {
    const rules = own.filter(({ rule }) => appliesTo(rule, name, policy));
    const fallbacks = defaults.rules
      .filter((rule) => appliesTo(rule, name, defaults))
      .map((rule) => place(rule));
    const inOrder = [...fallbacks, ...rules].sort((a, b) => scoreOf(b) - scoreOf(a));
    let looksLeft = LOOKS_PER_RULE * Math.max(inOrder.length, 4000);
    const meter: Meter = (looks) => {
      if ((looksLeft -= looks) < 0) throw new TooIntricate();
    };
    try {
      return [
        ...(policy.partial ? [] : gaps(name, rules, meter)),
        ...shadows(name, inOrder, meter),
      ];
    } catch (error) {
      if (!(error instanceof TooIntricate)) throw error;
      const message = `too many rules for ${name} overlap to look for gaps and shadows; narrow their ranges`;
      return [{ path: [], message }];
    }
  });
}

/** Layouts beyond all the rules are no gap: nobody tunes for every cluster. */
function gaps(name: CallName, rules: readonly Placed[], meter: Meter): Problem[] {
  const boxes = rules.map(({ box }) => box);
  const problems: Problem[] = [];
  for (const gap of uncovered(allCallsOn(hull(boxes)), boxes, meter)) {
    if (!holdsAnyCall(gap)) continue;
    // Point at a rule that touches the gap.
    const widened = gap.map(([from, to]): Interval => [from - 1, to + 1]);
    const neighbor = rules.find(({ box }) => overlap(box, widened)) ?? rules[0];
    const message = `gap: no rule covers ${name}${describeBox(gap)}, so the default policy decides there; add a rule, or "partial": true`;
    if (problems.push({ path: ['rules', Number(neighbor.index)], message }) === GAPS_SHOWN) break;
  }
  return problems;
}

/** A rule is still a useful fallback behind one that needs something that it does not. */
function comesFirst(ahead: Placed, behind: Placed): boolean {
  const { requires, parameters } = ahead.algorithm;
  // What a requirement asks may depend on the parameters.
  const asksTheSame =
    !parameters ||
    requires.length === 0 ||
    JSON.stringify(ahead.rule.parameters) === JSON.stringify(behind.rule.parameters);
  return asksTheSame && needsNoMoreThan(ahead.algorithm, behind.algorithm);
}

function shadows(name: CallName, inOrder: readonly Placed[], meter: Meter): Problem[] {
  const problems: Problem[] = [];
  const overlapping = indexOf(
    inOrder.map(({ box }, position) => ({ box, position })),
    meter,
  );
  for (const [position, placed] of inOrder.entries()) {
    const { index, box, rule } = placed;
    if (index === undefined || rule.collective !== name || problems.length === SHADOWS_SHOWN)
      continue;
    const ahead = overlapping(box)
      .map((other) => other.position)
      .filter((at) => at < position && comesFirst(inOrder[at], placed))
      .sort((a, b) => a - b)
      .map((at) => inOrder[at]);
    if (
      !uncovered(
        box,
        ahead.map((other) => other.box),
        meter,
      ).next().done
    )
      continue;
    const names = new Set(
      ahead.map((other) =>
        other.index === undefined ? 'the default policy' : `rule ${other.index + 1}`,
      ),
    );
    const culprits = [...names].slice(0, RULES_NAMED).join(', ');
    const message = `shadowed by ${culprits}${names.size > RULES_NAMED ? ' and more' : ''}, so it is never chosen; raise its score or remove it`;
    problems.push({ path: ['rules', index], message });
  }
  return problems;
}
