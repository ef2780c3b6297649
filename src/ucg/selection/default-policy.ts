import { parseSize } from '../../ucs/sizes.js';
import { COLLECTIVES, type Collective } from '../collectives.js';
import type { Layout } from '../topology.js';
import { DEFAULT_TABLE, type TableRow } from './default-table.js';
import { coversLayout, type PolicyRule, type RulePolicy } from './policy.js';

export const TOP_SCORE = 89;

function expandRow(collective: Collective, [nodes, ppn, text]: TableRow): PolicyRule[] {
  return text.split('/').flatMap((tier, demotion) =>
    Array.from(tier.matchAll(/(\d+):(\w+)-(\w*)/g), ([, id, from, to]): PolicyRule => ({
      collective,
      nodes,
      ppn,
      bytes: [parseSize(from) ?? 0, parseSize(to) ?? null],
      algorithm: Number(id),
      score: TOP_SCORE - demotion,
    })),
  );
}

const expanded = new Map<TableRow, PolicyRule[]>();

function rulesOfRow(collective: Collective, row: TableRow): PolicyRule[] {
  if (!expanded.has(row)) expanded.set(row, expandRow(collective, row));
  return expanded.get(row) as PolicyRule[];
}

/** The default policy's rules for one collective on one layout. */
export function defaultRules(collective: Collective, layout: Layout): PolicyRule[] {
  return DEFAULT_TABLE[collective]
    .filter(([nodes, ppn]) => coversLayout({ nodes, ppn }, layout))
    .flatMap((row) => rulesOfRow(collective, row));
}

/** The whole default policy, in the form that users' policies have. */
export function defaultPolicy(): RulePolicy {
  const rules = COLLECTIVES.flatMap((collective) =>
    DEFAULT_TABLE[collective].flatMap((row) => expandRow(collective, row)),
  );
  return { version: 1, name: 'default', rules };
}
