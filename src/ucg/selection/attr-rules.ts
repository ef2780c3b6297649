import { readSettings, type Environment } from '../../ucs/settings.js';
import { BASIC_ID } from '../algorithm.js';
import { COLLECTIVES, kindOf, type CallName, type Collective } from '../collectives.js';
import type { Registry } from '../registry.js';
import { attrSettings } from './attr.js';
import type { SourcedRule } from './candidate.js';
import { formerNameInUse, formerNameWarnings, withCurrentNames } from './former-names.js';

/** What UCG's `*_ATTR` settings choose. */
export class AttrRules {
  /** One for each rule that was dropped. */
  readonly warnings: string[];
  private readonly byCollective = new Map<Collective, SourcedRule[]>();

  constructor(env: Environment, registry: Registry) {
    this.warnings = formerNameWarnings(env);
    const attrs = readSettings(attrSettings, withCurrentNames(env));
    for (const collective of COLLECTIVES.filter((each) => attrs[each].length > 0)) {
      const { name } = attrSettings[collective];
      const origin = formerNameInUse(name, env) ?? name;
      // The basic component and Open MPI's algorithms are no part of UCG, so its settings cannot name them.
      const known = registry.of(collective, 'ucg').filter(({ id }) => id !== BASIC_ID);
      const rules = attrs[collective].flatMap(({ id, score, from, to }): SourcedRule[] => {
        const algorithm = known.find((each) => each.id === id);
        if (algorithm)
          return [
            {
              rule: { collective, score, bytes: [from, to] },
              algorithm,
              source: 'setting',
              origin,
            },
          ];
        const ids = known.map((each) => each.id).join(', ');
        this.warnings.push(
          `${origin}: ${collective} has no algorithm ${id} (it has ${ids}), so that rule is ignored and the default applies`,
        );
        return [];
      });
      this.byCollective.set(collective, rules);
    }
  }

  rules(name: CallName): SourcedRule[] {
    return this.byCollective.get(kindOf(name).collective) ?? [];
  }
}
