import type { Plan } from '../ucg/engine/plan.js';
import type { Invocation } from '../ucg/engine/workspace.js';
import { UsageError } from '../ucs/errors.js';
import { CollectiveCalls } from './collective-calls.js';
import type { Dispatcher } from './dispatcher.js';

/** A collective whose arguments are checked, and whose algorithm is chosen, only once. */
export class PersistentCollective {
  private running = false;

  /** @internal */
  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly name: string,
    private readonly invocation: Invocation,
    private readonly plan: Plan,
  ) {}

  /** Runs it on what its buffers hold now. */
  async start(): Promise<void> {
    const { dispatcher, name } = this;
    if (this.running) {
      throw dispatcher.named(name, new UsageError('it is still running; await the last start()'));
    }
    this.running = true;
    try {
      await dispatcher.collective(name, () => this.invocation, this.plan);
    } finally {
      this.running = false;
    }
  }
}

/** Has every collective, with the usual arguments. Preparing one sends nothing. */
export class Preparer extends CollectiveCalls<PersistentCollective> {
  /** @internal */
  constructor(private readonly dispatcher: Dispatcher) {
    super(dispatcher.team.members);
  }

  /** @internal */
  protected override run(name: string, describe: () => Invocation): PersistentCollective {
    const { dispatcher } = this;
    try {
      dispatcher.checkUsable();
      const invocation = describe();
      const plan = dispatcher.team.planner.prepare(invocation.call);
      return new PersistentCollective(dispatcher, name, invocation, plan);
    } catch (error) {
      throw dispatcher.named(`prepare.${name}`, error);
    }
  }
}
