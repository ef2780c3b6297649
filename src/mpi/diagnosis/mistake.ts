import { UsageError } from '../../ucs/errors.js';
import { lineIn } from './call-site.js';
import { at, describeRanks } from './words.js';

/** Something wrong in a program, whether it fails a call or only earns a warning. It travels as JSON. */
export interface Mistake {
  /** In the whole job. */
  readonly rank: number;
  readonly call?: string;
  readonly problem: string;
  readonly line?: string;
}

const mistakes = new WeakMap<object, Mistake>();

export function attachMistake(error: Error, mistake: Mistake): void {
  mistakes.set(error, mistake);
}

/** The mistake behind what a rank's program threw, if a call of ours found one. */
export function mistakeIn(thrown: unknown, rank: number): Mistake | undefined {
  const known = mistakes.get(thrown as object);
  if (known || !(thrown instanceof UsageError)) return known;
  return { rank, problem: thrown.message, line: lineIn(thrown) };
}

/** Without a line, mistakes that read alike count as one. */
export function placeOf({ line, call, problem }: Mistake): string {
  return line ?? `${call} ${problem}`;
}

function describePlace(made: Mistake[]): string {
  const [{ rank, call, problem, line }] = made.sort((a, b) => a.rank - b.rank);
  const ranks = describeRanks(made.map((each) => each.rank));
  const sample = made.every((each) => each.problem === problem) ? '' : `; on rank ${rank}`;
  return `${call ?? 'a call'}${at(line)} on ${ranks}${sample}: ${problem}`;
}

/** One line for each place, however many ranks went wrong there. */
export function describeMistakes(all: readonly Mistake[]): string[] {
  const places = new Map<string, Mistake[]>();
  for (const mistake of all) {
    const place = placeOf(mistake);
    if (!places.has(place)) places.set(place, []);
    places.get(place)?.push(mistake);
  }
  return Array.from(places.values(), describePlace);
}
