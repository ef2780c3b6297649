// The syntax of Open MPI's rules file: a stream of integers, read as C's `%li` reads them.
import { UsageError } from '../../../ucs/errors.js';

export interface Field {
  readonly value: number;
  readonly line: number;
}

export interface RawRule {
  readonly size: Field;
  readonly id: Field;
  readonly fanout: number;
  readonly segmentBytes: number;
}

export interface RawSection {
  readonly ranks: Field;
  readonly rules: readonly RawRule[];
}

export interface RawEntry {
  readonly collective: Field;
  readonly sections: readonly RawSection[];
}

export type Report = (line: number, message: string) => void;

/** Open MPI numbers this many collectives, whether or not it has algorithms for them. */
const COLLECTIVE_COUNT = 22;
/** Our own limit, as for a whole policy. */
const MOST_RULES = 10_000;

/** A line's end, a comment, a number, or a stray sign, which takes the next character with it. */
const TOKEN = /\n|#[^\n]*|([+-]?)(0x[\da-f]*|0[0-7]*|\d+)|[+-][^\n#]/gi;

function* numbersIn(text: string, remark: Report): Generator<Field> {
  let line = 1;
  for (const [token, sign, digits] of text.matchAll(TOKEN)) {
    if (token === '\n') line++;
    if (digits === undefined) continue;
    const isOctal = /^0\d/.test(digits);
    const size = Math.min(
      isOctal ? parseInt(digits, 8) : Number(digits) || 0,
      Number.MAX_SAFE_INTEGER,
    );
    if (isOctal && size > 7) remark(line, `a leading 0 means octal, so this number is ${size}`);
    yield { value: sign === '-' && size > 0 ? -size : size, line };
  }
}

/**
 * Throws where Open MPI would drop the whole file.
 *
 * @param remark told of what Open MPI accepts, but perhaps not as it was meant
 */
export function readEntries(text: string, path: string, remark: Report): RawEntry[] {
  const numbers = numbersIn(text, remark);
  let line = 1;
  const fail = (problem: string): never => {
    throw new UsageError(`rules file ${path}, line ${line}: ${problem}`);
  };
  const next = (what: string, most = Infinity): Field => {
    const field: Field = numbers.next().value ?? fail(`the file ends where ${what} should follow`);
    line = field.line;
    if (field.value < 0) fail(`${what} is negative`);
    return field.value <= most
      ? field
      : fail(`${what} is ${field.value}, and may be ${most} at most`);
  };
  const repeat = <Item>({ value }: Field, read: (index: number) => Item): Item[] => {
    const items: Item[] = [];
    while (items.length < value) items.push(read(items.length));
    return items;
  };

  const rule = (index: number): RawRule => {
    const size = next("a rule's message size");
    if (index === MOST_RULES) fail(`the section is over our limit of ${MOST_RULES} rules`);
    if (index === 0 && size.value !== 0)
      fail(`a section's first rule must be for size 0, not ${size.value}`);
    const id = next("a rule's algorithm");
    return {
      size,
      id,
      fanout: next("a rule's fan-out").value,
      segmentBytes: next("a rule's segment size").value,
    };
  };
  const section = (): RawSection => ({
    ranks: next("a section's rank count"),
    rules: repeat(next('the number of rules'), rule),
  });
  const entries = repeat(next('the number of collectives', COLLECTIVE_COUNT), () => ({
    collective: next("a collective's number", COLLECTIVE_COUNT - 1),
    sections: repeat(next('the number of sections'), section),
  }));
  const rest: Field | undefined = numbers.next().value;
  if (rest) remark(rest.line, 'the rules have ended, and the numbers from here on are ignored');
  return entries;
}
