import type { Problem } from '../../ucs/shape.js';
import { formatSize } from '../../ucs/sizes.js';
import { needsNoMoreThan, type Algorithm } from '../algorithm.js';
import { COLLECTIVE_TRAITS, kindOf, type CallName } from '../collectives.js';
import type { Registry } from '../registry.js';
import { defaultPolicy } from './default-policy.js';
import {
  countsOf,
  POLICY_SCORE,
  sizesOf,
  type Interval,
  type PolicyRule,
  type RulePolicy,
} from './policy.js';

/** The situations that a rule covers: its nodes, its ranks per node and its sizes. */
type Box = readonly Interval[];

interface Placed {
  /** Its place in the user's policy; undefined for a rule of the default policy. */
  readonly index: number | undefined;
  readonly box: Box;
  readonly score: number;
  readonly algorithm: Algorithm;
}

/** For each collective. */
const GAPS_SHOWN = 5;
const SHADOWS_SHOWN = 50;
const RULES_NAMED = 4;

/** Where a policy leaves the choice to the default, and which of its rules can never be chosen. */
export function findGapsAndShadows(policy: RulePolicy, registry: Registry): Problem[] {
  const place = (rule: PolicyRule, index?: number): Placed => ({
    index,
    box: [
      countsOf(rule.nodes),
      countsOf(rule.ppn),
      COLLECTIVE_TRAITS[rule.collective].sized ? sizesOf(rule) : [0, Infinity],
    ],
    score: rule.score ?? POLICY_SCORE,
    algorithm: registry.get(rule.collective, rule.algorithm),
  });
  const own = policy.rules.map(place);
  const defaults = defaultPolicy().rules;
  return [...new Set(policy.rules.map((rule) => rule.collective))].flatMap((collective) => {
    const rules = own.filter(
      ({ algorithm }) => algorithm.collective === kindOf(collective).collective,
    );
    const fallbacks = defaults.filter((rule) => rule.collective === collective);
    const all = [...fallbacks.map((rule) => place(rule)), ...rules];
    const inOrder = all.sort((a, b) => b.score - a.score);
    return [...(policy.partial ? [] : gaps(collective, rules)), ...shadows(inOrder)];
  });
}

/** Layouts beyond all the rules are no gap: nobody tunes for every cluster. */
function gaps(collective: CallName, rules: readonly Placed[]): Problem[] {
  const boxes = rules.map(({ box }) => box);
  const span = (axis: number): Interval => [
    Math.min(...boxes.map((box) => box[axis][0])),
    Math.max(...boxes.map((box) => box[axis][1])),
  ];
  return uncovered([span(0), span(1), [0, Infinity]], boxes, GAPS_SHOWN).map((gap) => {
    // Point at a rule that touches the gap.
    const widened = gap.map(([from, to]): Interval => [from - 1, to + 1]);
    const neighbor = rules.find(({ box }) => overlap(box, widened)) ?? rules[0];
    return {
      path: ['rules', Number(neighbor.index)],
      message: `gap: no rule covers ${collective}${describeBox(gap)}, so the default policy decides there; add a rule, or "partial": true`,
    };
  });
}

/** A rule is still a useful fallback behind one that needs something that it does not. */
function shadows(inOrder: readonly Placed[]): Problem[] {
  const problems: Problem[] = [];
  for (const [position, { index, box, algorithm }] of inOrder.entries()) {
    if (index === undefined || problems.length === SHADOWS_SHOWN) continue;
    const ahead = inOrder.filter(
      (other, at) =>
        at < position && overlap(other.box, box) && needsNoMoreThan(other.algorithm, algorithm),
    );
    const covers = ahead.map((other) => other.box);
    if (uncovered(box, covers, 1).length > 0) continue;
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

/** Up to `limit` parts of `whole` that lie outside all the covers, found by cutting them away. */
function uncovered(whole: Box, covers: readonly Box[], limit: number): Box[] {
  const found: Box[] = [];
  const pending = [{ part: whole, covers }];
  for (let next; found.length < limit && (next = pending.pop());) {
    const { part } = next;
    const touching = next.covers.filter((cover) => overlap(cover, part));
    if (touching.length === 0) found.push(part);
    const pieces = touching.length > 0 ? subtract(part, nextCut(part, touching)) : [];
    pending.push(...pieces.reverse().map((piece) => ({ part: piece, covers: touching })));
  }
  return found;
}

/**
 * A cover that splits the layouts least, so that one gap is not reported in pieces. Of those the
 * middle one, which halves what each piece has to look through.
 */
function nextCut([nodes, ppn]: Box, covers: readonly Box[]): Box {
  const cuts = ([from, to]: Interval, cover: Interval): number =>
    +(from < cover[0]) + +(cover[1] < to);
  const splits = covers.map((cover) => cuts(nodes, cover[0]) + cuts(ppn, cover[1]));
  const least = Math.min(...splits);
  const widest = covers.filter((_, index) => splits[index] === least);
  return widest[widest.length >> 1];
}

function overlap(a: Box, b: Box): boolean {
  for (let axis = 0; axis < a.length; axis++) {
    if (a[axis][0] >= b[axis][1] || b[axis][0] >= a[axis][1]) return false;
  }
  return true;
}

function subtract(box: Box, cover: Box): Box[] {
  const pieces: Box[] = [];
  let rest = box;
  cover.forEach(([coverFrom, coverTo], axis) => {
    const [from, to] = rest[axis];
    if (from < coverFrom) pieces.push(rest.with(axis, [from, coverFrom]));
    if (coverTo < to) pieces.push(rest.with(axis, [coverTo, to]));
    rest = rest.with(axis, [Math.max(from, coverFrom), Math.min(to, coverTo)]);
  });
  return pieces;
}

function describeBox([nodes, ppn, [from, to]]: Box): string {
  const counts = ([first, end]: Interval, key: string): string[] => {
    if (end === Infinity) return first === 1 ? [] : [`${key} ${first} or more`];
    return [`${key} ${end === first + 1 ? first : `${first} to ${end - 1}`}`];
  };
  const layouts = [...counts(nodes, 'nodes'), ...counts(ppn, 'ppn')].join(', ');
  const upTo = to === Infinity ? 'bytes upward' : `up to ${formatSize(to)} bytes`;
  const sizes = from === 0 && to === Infinity ? '' : ` from ${formatSize(from)} ${upTo}`;
  return layouts === '' ? sizes : `${sizes} (${layouts})`;
}
