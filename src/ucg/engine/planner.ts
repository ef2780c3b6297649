import { describeAlgorithm } from '../algorithm.js';
import type { BlockLayout, Call } from '../call.js';
import type { Policy } from '../selection/policy.js';
import { describeRejection, Selector, situationOf, type Candidate } from '../selection/selector.js';
import type { Layout } from '../topology.js';
import type { Engine } from './engine.js';
import { Plan } from './plan.js';
import { whyBasic } from './settings.js';

function describeBlocks(blocks: BlockLayout | undefined): string {
  return blocks ? `${Array.from(blocks.counts)}@${Array.from(blocks.displs)}` : '';
}

/** Equal for two calls exactly when they can share a plan. */
function cacheKey(call: Call): string {
  const { collective, count, elementSize, root, commutative, inPlace, blocks, sendBlocks } = call;
  const shape = `${collective} ${count} ${elementSize} ${root} ${commutative} ${inPlace}`;
  return `${shape} ${describeBlocks(blocks)} ${describeBlocks(sendBlocks)}`;
}

/** Turns one group's calls into plans: it picks the component and the algorithm, and says so. */
export class Planner {
  private selector: Selector;
  /** Least recently used first. */
  private readonly cache = new Map<string, Plan>();

  /** @param speaks true on one rank of the group, so that nothing is logged by all of them */
  constructor(
    private readonly engine: Engine,
    private readonly layout: Layout,
    private readonly speaks: boolean,
  ) {
    this.selector = new Selector(layout, engine.options);
    if (speaks) for (const warning of this.selector.warnings) engine.warnOnce(warning);
  }

  /** From now on chooses by this policy, or with none by the engine's own again. */
  overridePolicy(policy: Policy | undefined): void {
    const { options } = this.engine;
    this.selector = new Selector(this.layout, { ...options, policy: policy ?? options.policy });
    this.cache.clear();
  }

  /** A plan to keep and start many times. */
  prepare(call: Call): Plan {
    return new Plan(call, this.choose(call), true);
  }

  /** A plan for one call, from the request cache if that is on. */
  planFor(call: Call): Plan {
    const { cacheSize } = this.engine.config;
    if (cacheSize === 0) return new Plan(call, this.choose(call), false);
    const key = cacheKey(call);
    const cached = this.cache.get(key);
    const plan = cached ?? this.prepare(call);
    this.cache.delete(key);
    this.cache.set(key, plan);
    if (this.cache.size > cacheSize) this.cache.delete(this.cache.keys().next().value as string);
    if (this.speaks && this.engine.componentLog.shows('debug')) {
      const outcome = cached ? 'hit' : 'miss';
      this.engine.componentLog.log('debug', `request cache ${outcome} for ${call.collective}`);
    }
    return plan;
  }

  private choose(call: Call): Candidate {
    const { engine, selector } = this;
    const reason = whyBasic(call.collective, engine.config);
    if (reason !== undefined) {
      if (this.speaks) this.warnOfIgnoredRules(call, reason);
      return selector.basic(call.collective);
    }
    const { chosen, rejected } = selector.select(situationOf(call, this.layout));
    for (const rejection of this.speaks ? rejected : []) {
      const outcome = `${describeAlgorithm(chosen.algorithm)} runs instead`;
      if (rejection.candidate.source !== 'default') {
        engine.warnOnce(describeRejection(rejection), outcome);
      } else if (engine.log.shows('debug')) {
        engine.log.log('debug', `${describeRejection(rejection)}; ${outcome}`);
      }
    }
    return chosen;
  }

  private warnOfIgnoredRules({ collective }: Call, reason: string): void {
    const rule = this.selector.candidates(collective).find(({ source }) => source !== 'default');
    if (rule === undefined) return;
    const { engine } = this;
    engine.warnOnce(`${rule.origin} has no effect`, reason, engine.componentLog);
  }
}
