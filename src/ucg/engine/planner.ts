import { describeAlgorithm } from '../algorithm.js';
import type { Call } from '../call.js';
import { callNameOf } from '../collectives.js';
import { builtInRegistry } from '../registry.js';
import type { Policy } from '../selection/policy.js';
import {
  describeRejection,
  Selector,
  situationOf,
  type Selection,
  type SelectorOptions,
} from '../selection/selector.js';
import type { Layout } from '../topology.js';
import type { Engine } from './engine.js';
import { PlanCache } from './plan-cache.js';
import { Plan } from './plan.js';

/** How many plans are kept when the request cache is off. */
const UNSEEN_CACHE_SIZE = 32;

const lastSelectors = new WeakMap<Layout, Selector>();

/** Ranks in one process mostly have the same settings, and then need to rank the rules only once. */
function selectorFor(layout: Layout, options: SelectorOptions): Selector {
  let selector = lastSelectors.get(layout);
  if (!selector?.isFor(options))
    lastSelectors.set(layout, (selector = new Selector(layout, options)));
  return selector;
}

/** A user's algorithm counts even when it was passed over, since its requirements were asked. */
function hasOnlyBuiltIns({ chosen, rejected, inner = [] }: Selection): boolean {
  const candidates = [chosen, ...rejected.map(({ candidate }) => candidate)];
  const areBuiltIn = candidates.every(({ algorithm }) => builtInRegistry.all.includes(algorithm));
  return areBuiltIn && inner.every(hasOnlyBuiltIns);
}

/** Turns one group's calls into plans: it picks the component and the algorithm, and says so. */
export class Planner {
  private selector: Selector;
  private policy: Policy | undefined;
  private readonly cache: PlanCache;
  private readonly logsCache: boolean;

  /** @param speaks true on one rank of the group, so that nothing is logged by all of them */
  constructor(
    private readonly engine: Engine,
    private readonly layout: Layout,
    private readonly speaks: boolean,
  ) {
    this.selector = selectorFor(layout, engine.options);
    this.policy = engine.options.policy;
    const { cacheSize } = engine.config;
    this.cache = new PlanCache(cacheSize || UNSEEN_CACHE_SIZE);
    this.logsCache = speaks && cacheSize > 0 && engine.componentLog.shows('debug');
    if (speaks) for (const warning of this.selector.warnings) engine.warnOnce(warning);
  }

  /** From now on chooses by this policy, or with none by the engine's own again. */
  overridePolicy(policy: Policy | undefined): void {
    const { options } = this.engine;
    this.policy = policy ?? options.policy;
    this.selector = new Selector(this.layout, { ...options, policy: this.policy });
    this.cache.clear();
  }

  /** A plan to keep and start many times. */
  prepare(call: Call): Plan {
    return new Plan(call, this.select(call).chosen, true);
  }

  /** A plan for one call: that of an earlier call of the same shape, if it has been kept. */
  planFor(call: Call): Plan {
    const kept = this.cache.find(call);
    if (this.logsCache) {
      const outcome = kept ? 'hit' : 'miss';
      this.engine.componentLog.log('debug', `request cache ${outcome} for ${call.collective}`);
    }
    if (kept) {
      kept.isReused = true;
      return kept;
    }
    const isAskedFor = this.engine.config.cacheSize > 0;
    const selection = this.select(call);
    const plan = new Plan(call, selection.chosen, isAskedFor);
    if (isAskedFor || this.isReuseUnseen(selection)) this.cache.add(plan);
    return plan;
  }

  /** With the request cache off, a user's code runs for every call, and every choice is logged. */
  private isReuseUnseen(selection: Selection): boolean {
    if (typeof this.policy === 'function' || this.engine.log.shows('debug')) return false;
    return hasOnlyBuiltIns(selection);
  }

  private select(call: Call): Selection {
    const selection = this.selector.select(situationOf(call, this.layout));
    if (!this.speaks) return selection;
    const { engine, selector } = this;
    const name = callNameOf(call);
    const ignored = selector.ignoredRule(name);
    const { reason } = selector.component(name);
    if (ignored) engine.warnOnce(`${ignored} has no effect`, reason, engine.componentLog);
    this.logFallbacks(selection);
    return selection;
  }

  private logFallbacks({ chosen, rejected, inner = [] }: Selection): void {
    const { engine } = this;
    for (const rejection of rejected) {
      const outcome = `${describeAlgorithm(chosen.algorithm)} runs instead`;
      if (rejection.candidate.source !== 'default') {
        engine.warnOnce(describeRejection(rejection), outcome);
      } else if (engine.log.shows('debug')) {
        engine.log.log('debug', `${describeRejection(rejection)}; ${outcome}`);
      }
    }
    for (const each of inner) this.logFallbacks(each);
  }
}
