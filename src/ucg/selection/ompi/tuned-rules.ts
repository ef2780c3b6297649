import { readSetting, type Environment } from '../../../ucs/settings.js';
import type { Algorithm } from '../../algorithm.js';
import { TUNED, tunedAlgorithm } from '../../algorithms/ompi.js';
import type { CallName } from '../../collectives.js';
import type { ParameterValues } from '../../parameters.js';
import { builtInRegistry } from '../../registry.js';
import type { Layout } from '../../topology.js';
import { INT_MAX } from '../attr.js';
import type { SourcedRule } from '../candidate.js';
import { MCA_PREFIX } from '../components.js';
import { coversLayout } from '../policy.js';
import type { RulesFile } from './rules-file.js';
import { dynamicRules, integerIn, RULE_PARAMETERS, settingsOf } from './settings.js';

/** What the `coll_tuned_*` settings and the rules file choose on one layout. */
export class TunedRules {
  constructor(
    readonly env: Environment,
    private readonly layout: Layout,
    readonly file: RulesFile | undefined,
  ) {}

  get isDynamic(): boolean {
    return readSetting(dynamicRules, this.env);
  }

  /** The algorithm that the call's setting names, by Open MPI's id or by its name. */
  named(name: CallName): Algorithm | undefined {
    const text = readSetting(settingsOf(name).algorithm, this.env);
    return tunedAlgorithm(name, integerIn(text) ?? text);
  }

  /** The rules of the file, then the forced algorithm. */
  rules(name: CallName): SourcedRule[] {
    if (!this.isDynamic) return [];
    const algorithm = this.named(name);
    if (algorithm === undefined) return this.fileRules(name);
    const rule = { collective: name, score: INT_MAX - 1, parameters: this.parameters(name, true) };
    const origin = settingsOf(name).algorithm.name.replace(MCA_PREFIX, '');
    return [...this.fileRules(name), { rule, algorithm, source: 'setting', origin }];
  }

  fileRules(name: CallName): SourcedRule[] {
    const { path, rules = [] } = this.file ?? {};
    return rules
      .filter(({ rule }) => rule.collective === name && coversLayout(rule, this.layout))
      .map(({ rule, line }) => ({
        rule: { ...rule, score: INT_MAX },
        algorithm: builtInRegistry.get(name, rule.algorithm),
        source: 'setting',
        origin: `line ${line} of ${path}`,
      }));
  }

  /** Adds the settings that hold however one of Open MPI's algorithms was chosen, such as the radix. */
  withGeneralParameters(sourced: SourcedRule, name: CallName): SourcedRule {
    const { rule, algorithm } = sourced;
    if (!algorithm.parameters || !TUNED[name]?.includes(algorithm)) return sourced;
    const parameters = { ...this.parameters(name, false), ...rule.parameters };
    return { ...sourced, rule: { ...rule, parameters } };
  }

  private parameters(name: CallName, ofRules: boolean): ParameterValues {
    const settings = [...settingsOf(name).parameters].filter(
      ([key]) => RULE_PARAMETERS.includes(key) === ofRules,
    );
    return Object.fromEntries(
      settings.map(([key, setting]) => [key, readSetting(setting, this.env)]),
    );
  }
}
