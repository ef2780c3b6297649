import * as v from 'valibot';
import { UsageError } from './errors.js';
import { didYouMean } from './suggest.js';

/** The keys and indexes that lead to a value in a document. */
export type Path = readonly (string | number)[];

/** Says where a person would look for a value: `policy a.json:4:9`. */
export type Locate = (path: Path) => string;

export interface Problem {
  readonly path: Path;
  readonly message: string;
}

const PROBLEMS_SHOWN = 3;

/** An object with these keys and no others. */
export function fields<const Entries extends v.ObjectEntries>(
  entries: Entries,
): v.StrictObjectSchema<Entries, v.ErrorMessage<v.StrictObjectIssue>> {
  const known = Object.keys(entries).filter((key) => key !== '$schema');
  return v.strictObject(entries, (issue) => {
    if (issue.expected === 'Object') return `expected an object, not ${issue.received}`;
    if (issue.expected !== 'never') return `${issue.expected} is missing`;
    const remedy = didYouMean(String(issue.input), known, `the keys are ${known.join(', ')}`);
    return `unknown key ${JSON.stringify(issue.input)}; ${remedy}`;
  });
}

/** The message for a value that is not `what` it should be. */
export function expected(what: string): (issue: v.BaseIssue<unknown>) => string {
  return ({ input, received }) =>
    `expected ${what}, not ${typeof input === 'string' ? JSON.stringify(input) : received}`;
}

export const text = v.string(expected('text'));
export const flag = v.boolean(expected('true or false'));

export function integer(least: number, most = Number.MAX_SAFE_INTEGER): v.GenericSchema<number> {
  const range = most === Number.MAX_SAFE_INTEGER ? `${least} or more` : `${least} to ${most}`;
  const message = expected(
    least === Number.MIN_SAFE_INTEGER ? 'an integer' : `an integer, ${range}`,
  );
  return v.pipe(
    v.number(message),
    v.integer(message),
    v.minValue(least, message),
    v.maxValue(most, message),
  );
}

const sizeMessage = expected('a size such as 512 or "64k"');
export const size = v.union(
  [integer(0), v.pipe(v.string(), v.regex(/^\d{1,15}[kmgtKMGT]?[bB]?$/, sizeMessage))],
  sizeMessage,
);

type OptionalText = v.OptionalSchema<typeof text, undefined>;

/** What every stored format starts with. */
export function headerUpTo<const Newest extends 1 | 2>(
  newest: Newest,
): Record<'$schema' | 'name' | 'description', OptionalText> & {
  version: v.GenericSchema<1 | Newest>;
} {
  const versions = [...new Set([1, newest] as const)];
  const version = v.picklist(versions, (issue) =>
    Number(issue.input) > newest
      ? `version ${issue.received} is newer than this release reads; upgrade ucg-emu`
      : `expected version ${versions.join(' or ')}, not ${issue.received}`,
  );
  const optionalText = v.optional(text);
  return { $schema: optionalText, version, name: optionalText, description: optionalText };
}

/** Gives the value if it has the schema's shape, and otherwise says where it has not. */
export function checkShape<Schema extends v.GenericSchema>(
  schema: Schema,
  value: unknown,
  locate: Locate,
): v.InferOutput<Schema> {
  if (Array.isArray(value))
    throw refusal([{ path: [], message: 'expected an object, not a list' }], locate);
  const result = v.safeParse(schema, value);
  if (result.success) return result.output;
  const problems = result.issues.map(({ path = [], message, expected }) => ({
    path: path.map(({ key }) => key as string | number),
    message,
    misspelt: expected === 'never',
  }));
  // A newer version explains every other problem, and a misspelt key explains a missing one.
  const newer = problems.filter(({ message }) => message.endsWith('upgrade ucg-emu'));
  const parent = ({ path }: Problem): string => path.slice(0, -1).join('.');
  const misspelt = new Set(problems.filter((problem) => problem.misspelt).map(parent));
  const causes = problems.filter(
    (problem) => !(problem.message.endsWith('is missing') && misspelt.has(parent(problem))),
  );
  throw refusal(newer.length > 0 ? newer : causes, locate);
}

export function refusal(problems: readonly Problem[], locate: Locate): UsageError {
  const shown = problems.slice(0, PROBLEMS_SHOWN).map((problem) => describe(problem, locate));
  const rest = problems.length - shown.length;
  return new UsageError([...new Set(shown), ...(rest > 0 ? [`${rest} more`] : [])].join(' | '));
}

/** Such as `policy a.json:4:9 (rule 2, bytes): ...`. Rules count from 1, as `ucg plan` has them. */
export function describe({ path, message }: Problem, locate: Locate): string {
  const names = path.flatMap((key, index) => {
    if (key === 'rules' && path.length > index + 1) return `rule ${Number(path[index + 1]) + 1}`;
    return typeof key === 'string' ? key : [];
  });
  return `${locate(path)}${names.length > 0 ? ` (${names.join(', ')})` : ''}: ${message}`;
}
