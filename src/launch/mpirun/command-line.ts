import { UsageError } from '../../ucs/errors.js';
import { didYouMean } from '../../ucs/suggest.js';
import { FLAGS, type FlagName } from './flags.js';

const SEE_HELP = 'see ucg run --help';

const undashed = (word: string): string => word.replace(/^--?/, '');

const FLAG_OF = new Map(
  Object.entries(FLAGS).flatMap(([name, { names }]) =>
    names.map((spelling) => [undashed(spelling), name as FlagName] as const),
  ),
);

/** One use of a flag. */
interface Use {
  readonly name: FlagName;
  readonly spelling: string;
  readonly values: readonly string[];
}

export class Flags {
  constructor(readonly uses: readonly Use[]) {}

  has(name: FlagName): boolean {
    return this.all(name).length > 0;
  }

  all(name: FlagName): Use[] {
    return this.uses.filter((use) => use.name === name);
  }

  values(name: FlagName): string[] {
    return this.all(name).map((use) => use.values[0]);
  }

  /** Of a repeated flag, the last counts. */
  text(name: FlagName): string | undefined {
    return this.values(name).at(-1);
  }

  /** Whether a flag of Open MPI 5, such as `--output`, is given. It must list only these words. */
  lists(name: FlagName, known: readonly string[]): boolean {
    for (const { spelling, values } of this.all(name)) {
      if (values[0].split(',').every((word) => known.includes(word.toLowerCase()))) continue;
      throw new UsageError(
        `${spelling} ${values[0]} is not supported; write ${spelling} ${known[0]}`,
      );
    }
    return this.has(name);
  }

  integer(name: FlagName, least: number, most: number): number | undefined {
    const use = this.all(name).at(-1);
    if (use === undefined) return undefined;
    const [text] = use.values;
    if (text === undefined) return undefined;
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new UsageError(
      `${use.spelling} ${JSON.stringify(text)} is not valid; give an integer from ${least} to ${most}`,
    );
  }
}

/** One of the parts that `:` separates: flags, then a program and its arguments. */
export interface Segment {
  readonly flags: Flags;
  readonly argv: readonly string[];
}

/** Most flags hold for the whole job, wherever they stand. */
export function allFlags(segments: readonly Segment[]): Flags {
  return new Flags(segments.flatMap(({ flags }) => flags.uses));
}

function unknownFlag(word: string): UsageError {
  const [spelling, ...value] = word.split('=');
  const known = FLAG_OF.get(undashed(spelling));
  const spellings = Object.values(FLAGS).flatMap(({ names }) => names);
  // Every one-letter flag is close to every other.
  const candidates = spelling.length > 2 ? spellings : [];
  const remedy = known
    ? `write ${spelling}${FLAGS[known].takes ? ` ${value.join('=')}` : ''}`
    : didYouMean(spelling, candidates, SEE_HELP);
  return new UsageError(`unknown flag ${word}; ${remedy}`);
}

function parseSegment(words: readonly string[]): Segment {
  const uses: Use[] = [];
  let next = 0;
  while (words[next]?.startsWith('-')) {
    const spelling = words[next++];
    if (spelling === '--') break;
    const name = FLAG_OF.get(undashed(spelling));
    if (name === undefined) throw unknownFlag(spelling);
    const { takes } = FLAGS[name];
    const isLeftOut = takes === '[RANK]' && !/^\d+$/.test(words[next] ?? '');
    const values = words.slice(next, (next += isLeftOut ? 0 : (takes?.split(' ').length ?? 0)));
    if (next > words.length) throw new UsageError(`${spelling} needs ${takes}; ${SEE_HELP}`);
    uses.push({ name, spelling, values });
  }
  return { flags: new Flags(uses), argv: words.slice(next) };
}

export function parseCommandLine(args: readonly string[]): Segment[] {
  const parts: string[][] = [[]];
  for (const word of args) {
    if (word === ':') parts.push([]);
    else parts[parts.length - 1].push(word);
  }
  if (parts.length > 1 && parts[parts.length - 1].length === 0) parts.pop();
  return parts.map(parseSegment);
}
