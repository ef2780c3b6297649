import { OUTPUT } from '../ucg/program.js';
import { holdsData, type DataRun, type Run } from './buffer.js';
import type { Span } from './contract.js';
import { fail } from './finding.js';
import type { SymbolicRank } from './symbolic-rank.js';
import { formatValue, rankSet, ranksIn, type Value } from './value.js';

/** Every element of every output holds what the collective promises. */
export function checkOutputs(ranks: readonly SymbolicRank[]): void {
  let first: [rank: number, run: Run, span: Span] | undefined;
  for (const { rank, contract, memory } of ranks) {
    for (const span of contract.promised) {
      for (const run of memory.buffer(OUTPUT).read(span.offset, span.count)) {
        if (isAsPromised(run, span)) continue;
        first ??= [rank, run, span];
        // The read of unset data is the cause; what else is missing tends to follow from it.
        const flaw = holdsData(run) ? run.value.flaw : undefined;
        if (flaw?.kind === 'unset-read') fail(flaw.kind, flaw, flaw.predicate);
      }
    }
  }
  if (first) explain(...first);
}

export function isAsPromised(run: Run, span: Span): boolean {
  if (!holdsData(run)) return false;
  const { lowest, highest, terms, addressee, flaw } = run.value;
  return (
    flaw === undefined &&
    lowest === span.lowest &&
    highest === span.highest &&
    terms === highest - lowest + 1 &&
    addressee === span.addressee &&
    run.element - run.offset === span.element - span.offset
  );
}

function explain(rank: number, run: Run, span: Span): never {
  const at = { rank, step: run.step };
  const subject = `element ${run.offset} on rank ${rank}`;
  if (!holdsData(run)) {
    const lack = `lacks rank ${span.lowest}'s contribution`;
    fail('missing-contribution', at, `${subject} ${lack}: nothing writes to it`);
  }
  const { flaw, ranks } = run.value;
  if (flaw && flaw.kind !== 'wrong-order') fail(flaw.kind, flaw, `${subject} ${flaw.predicate}`);

  const due = span.element + run.offset - span.offset;
  const wanted = rankSet(span.lowest, span.highest);
  const moved = run.value.terms === 1 && span.lowest === span.highest && run.step !== undefined;
  if (run.element !== due || run.value.addressee !== span.addressee || moved) {
    const swap = `holds ${nameElement(run.element, run.value)}, not ${nameElement(due, span)}`;
    fail('misplaced-element', at, `${subject} ${swap}`);
  }
  const [missing] = ranksIn(wanted & ~ranks);
  if (missing !== undefined) {
    fail('missing-contribution', at, `${subject} lacks rank ${missing}'s contribution`);
  }
  const [extra] = ranksIn(ranks & ~wanted);
  if (flaw && extra === undefined) fail(flaw.kind, flaw, `${subject} ${flaw.predicate}`);
  const surplus = `includes rank ${extra}'s contribution, which does not belong there`;
  fail('extra-contribution', at, `${subject} ${surplus}`);
}

function nameElement(element: number, { lowest, highest, addressee }: Value | Span): string {
  if (lowest !== highest) return `the reduction of element ${element}`;
  const data = addressee === undefined ? 'data' : `block for rank ${addressee}`;
  return `element ${element} of rank ${lowest}'s ${data}`;
}

/** Two ranks of an allreduce, whose outputs are right, have also bracketed them alike. */
export function checkGroupedAlike(first: SymbolicRank, other: SymbolicRank): void {
  for (const own of other.memory.buffer(OUTPUT).runs as DataRun[]) {
    for (const theirs of first.memory.buffer(OUTPUT).read(own.offset, own.count) as DataRun[]) {
      if (own.value === theirs.value) continue;
      const [a, b] = smallestDifference(theirs.value, own.value).map(formatValue);
      const forms = `${a} on rank ${first.rank} but ${b} on rank ${other.rank}`;
      const remedy = 'group them alike, or declare reproducible: false';
      const message = `element ${theirs.offset} is grouped as ${forms}, so floats may differ; ${remedy}`;
      fail('uneven-grouping', { rank: other.rank, step: own.step }, message);
    }
  }
}

function smallestDifference(a: Value, b: Value): [Value, Value] {
  if (!a.operands || !b.operands || a.operands[0].ranks !== b.operands[0].ranks) return [a, b];
  const side = a.operands[0] === b.operands[0] ? 1 : 0;
  return smallestDifference(a.operands[side], b.operands[side]);
}

/** A chain of messages leads from every rank's entry to this rank's exit. */
export function checkHeardFromAll(symbolic: SymbolicRank): void {
  const unheard = rankSet(0, symbolic.groupSize - 1) & ~symbolic.main.heardFrom;
  if (unheard === 0n) return;
  const exit = `rank ${symbolic.rank} can leave the barrier`;
  fail('early-exit', symbolic, `${exit} before rank ${ranksIn(unheard)[0]} has entered it`);
}
