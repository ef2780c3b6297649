import { TUNED } from '../algorithms/ompi.js';
import { COLLECTIVES, kindOf, type CallName, type Collective } from '../collectives.js';
import type { Library } from '../library.js';
import type { Layout } from '../topology.js';
import { DEFAULT_TABLE, type TableRow } from './default-table.js';
import { DEFAULT_PARAMETERS, NON_COMMUTATIVE_TABLE, TUNED_TABLE } from './ompi/default-table.js';
import { coversLayout, type PolicyRule, type RulePolicy } from './policy.js';
import { parseTier } from './tiers.js';

export const TOP_SCORE = 89;

function expandRow(collective: Collective, [nodes, ppn, text]: TableRow): PolicyRule[] {
  return text.split('/').flatMap((tier, demotion) =>
    parseTier(tier).map(({ id, bytes }) => ({
      collective,
      nodes,
      ppn,
      bytes,
      algorithm: id,
      score: TOP_SCORE - demotion,
    })),
  );
}

type LayoutTest = (rule: Pick<PolicyRule, 'nodes' | 'ppn' | 'ranks'>) => boolean;

function ucgRules(collective: Collective, wanted: LayoutTest): PolicyRule[] {
  return DEFAULT_TABLE[collective]
    .filter(([nodes, ppn]) => wanted({ nodes, ppn }))
    .flatMap((row) => expandRow(collective, row));
}

function ompiRules(collective: CallName, wanted: LayoutTest): PolicyRule[] {
  const tables = [TUNED_TABLE[collective], NON_COMMUTATIVE_TABLE[collective]];
  return tables.flatMap((rows = [], index) =>
    rows
      .filter(([ranks]) => wanted({ ranks }))
      .flatMap(([ranks, text]) =>
        parseTier(text).map(({ id, bytes }): PolicyRule => {
          const { name, parameters = {} } = (TUNED[collective] ?? [])[id - 1];
          return {
            collective,
            ranks,
            ...(tables[1] && { commutative: index === 0 }),
            [collective === 'reducescatter' ? 'totalBytes' : 'bytes']: bytes,
            algorithm: name,
            ...('fanout' in parameters && { parameters: DEFAULT_PARAMETERS }),
            score: TOP_SCORE,
          };
        }),
      ),
  );
}

/** A default policy's rules for one call on one layout. */
export function defaultRules(
  name: CallName,
  layout: Layout,
  library: Library = 'ucg',
): PolicyRule[] {
  const wanted: LayoutTest = (rule) => coversLayout(rule, layout);
  return library === 'ucg' ? ucgRules(kindOf(name).collective, wanted) : ompiRules(name, wanted);
}

/** A whole default policy, in the form that users' policies have. */
export function defaultPolicy(library: Library = 'ucg'): RulePolicy {
  if (library === 'ucg') {
    const rules = COLLECTIVES.flatMap((collective) => ucgRules(collective, () => true));
    return { version: 1, name: 'default', rules };
  }
  const rules = (Object.keys(TUNED) as CallName[]).flatMap((name) => ompiRules(name, () => true));
  return { version: 2, name: 'default', library, rules };
}
