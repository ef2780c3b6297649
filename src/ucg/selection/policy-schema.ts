import * as v from 'valibot';
import { expected, fields, flag, header, integer, size } from '../../ucs/shape.js';
import { didYouMean } from '../../ucs/suggest.js';
import { COLLECTIVES } from '../collectives.js';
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
};

export const choiceSchema = fields(choice);

const collective = v.picklist(COLLECTIVES, ({ input, received }) => {
  const remedy = didYouMean(String(input), COLLECTIVES, `use one of ${COLLECTIVES.join(', ')}`);
  return `unknown collective ${received}; ${remedy}`;
});

const rule = fields({
  collective,
  nodes: v.optional(described(counts, 'Node counts. Both ends are inclusive.')),
  ppn: v.optional(described(counts, 'Ranks per node. Both ends are inclusive.')),
  bytes: v.optional(
    described(
      range(size, '[from, to], such as [0, "64k"], with null for no end'),
      'Message sizes. The upper end is exclusive.',
    ),
  ),
  ...choice,
  score: v.optional(
    described(integer(0, INT_MAX), 'Higher is tried first: 100 if left out, 87 to 89 by default.'),
  ),
});

const MAX_RULES = 10_000;

/** docs/policy.schema.json is made from this. */
export const policySchema = fields({
  ...header,
  strict: v.optional(described(flag, 'Makes it an error to fall back from one of these rules.')),
  partial: v.optional(described(flag, 'Says that gaps are meant, so that none is reported.')),
  rules: v.pipe(
    v.array(rule, expected('a list of rules')),
    v.maxLength(MAX_RULES, `over the limit of ${MAX_RULES} rules`),
  ),
});
