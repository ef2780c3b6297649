import * as v from 'valibot';
import { expected, fields, flag, headerUpTo, integer, size, text } from '../../ucs/shape.js';
import { didYouMean } from '../../ucs/suggest.js';
import { CALL_NAMES } from '../collectives.js';
import { LIBRARIES } from '../library.js';
import { degreeSettings } from '../tuning.js';
import { INT_MAX } from './attr.js';

function range<End extends v.GenericSchema>(
  end: End,
  form: string,
): v.GenericSchema<readonly [v.InferInput<End>, v.InferInput<End> | null]> {
  return v.strictTuple([end, v.nullable(end)], () => `expected ${form}`);
}

const COUNTS_FORM = 'a number, 1 or more, or [first, last] with null for no last';
const counts = v.union([integer(1), range(integer(1), COUNTS_FORM)], `expected ${COUNTS_FORM}`);

function described<Schema extends v.GenericSchema>(
  schema: Schema,
  description: string,
): v.GenericSchema<v.InferInput<Schema>> {
  return v.pipe(schema, v.description(description));
}

const degrees = Object.entries(degreeSettings).map(
  ([name, { help }]) => [name, v.optional(described(integer(2, INT_MAX), help))] as const,
);

const choice = {
  algorithm: described(
    v.union([integer(0), v.string()], expected("an algorithm's id or name")),
    'An id or a name, as ucg info lists them.',
  ),
  degrees: v.optional(fields(Object.fromEntries(degrees))),
  parameters: v.optional(
    described(
      v.record(
        text,
        integer(Number.MIN_SAFE_INTEGER),
        expected('an object such as { "radix": 4 }'),
      ),
      "Values of the algorithm's own parameters.",
    ),
  ),
};

export const choiceSchema = fields(choice);

const collective = v.picklist(CALL_NAMES, ({ input, received }) => {
  const remedy = didYouMean(String(input), CALL_NAMES, `use one of ${CALL_NAMES.join(', ')}`);
  return `unknown collective ${received}; ${remedy}`;
});

const sizes = range(size, '[from, to], such as [0, "64k"], with null for no end');

const texts = v.array(text, expected('a list of texts'));

const basis = fields({
  collectives: texts,
  kind: v.picklist(
    ['measured', 'simulated', 'illustrative'],
    expected('"measured", "simulated" or "illustrative"'),
  ),
  source: text,
  noise: v.optional(text),
  leftOut: v.optional(texts),
  unseen: v.optional(text),
});

const rule = fields({
  collective,
  nodes: v.optional(described(counts, 'Node counts. Both ends are inclusive.')),
  ppn: v.optional(described(counts, 'Ranks per node. Both ends are inclusive.')),
  ranks: v.optional(described(counts, 'Rank counts. Both ends are inclusive.')),
  powerOfTwo: v.optional(described(flag, 'Whether the rank count is a power of two.')),
  commutative: v.optional(described(flag, 'Whether the operation commutes.')),
  bytes: v.optional(described(sizes, 'Message sizes. The upper end is exclusive.')),
  totalBytes: v.optional(described(sizes, 'In place of bytes: the size of all blocks together.')),
  ...choice,
  score: v.optional(
    described(integer(0, INT_MAX), 'Higher is tried first: 100 if left out, 87 to 89 by default.'),
  ),
});

const MAX_RULES = 10_000;

/** docs/policy.schema.json is made from this. */
export const policySchema = fields({
  ...headerUpTo(2),
  library: v.optional(
    described(
      v.picklist(LIBRARIES, expected('"ucg" or "ompi"')),
      'Whose default lies under the rules.',
    ),
  ),
  basis: v.optional(
    described(v.array(basis, expected('a list')), 'What the rules rest on, for people to read.'),
  ),
  strict: v.optional(described(flag, 'Makes it an error to fall back from one of these rules.')),
  partial: v.optional(described(flag, 'Says that gaps are meant, so that none is reported.')),
  rules: v.pipe(
    v.array(rule, expected('a list of rules')),
    v.maxLength(MAX_RULES, `over the limit of ${MAX_RULES} rules`),
  ),
});
