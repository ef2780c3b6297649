import { CALL_NUMBERS } from '../ucg/engine/tags.js';
import { UsageError } from '../ucs/errors.js';
import { CollectiveCalls } from './collective-calls.js';
import type { AnyFunction } from './diagnosis/call-site.js';
import type { Dispatcher, Prepared } from './dispatcher.js';
import type { Staged } from './strided.js';

/** A collective whose arguments are checked, and whose algorithm is chosen, only once. */
export class PersistentCollective {
  private running = false;

  /** @internal */
  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly name: string,
    private readonly invocation: Staged,
    private readonly prepared: Prepared,
  ) {}

  /** Runs it on what its buffers hold now. */
  start(): Promise<void> {
    const { dispatcher, name, invocation, prepared } = this;
    return dispatcher.attempt(
      name,
      (call) => {
        if (this.running) throw new UsageError('it is still running; await the last start()');
        return this.occupy(dispatcher.launch(call, invocation, prepared));
      },
      this.start,
    );
  }

  private async occupy(outcome: Promise<void>): Promise<void> {
    this.running = true;
    try {
      await outcome;
    } finally {
      this.running = false;
    }
  }
}

/**
 * Has every collective, with the usual arguments. Preparing one sends nothing. The ranks' collectives
 * match in the order of preparing, whatever the order of starting.
 */
export class Preparer extends CollectiveCalls<PersistentCollective> {
  private made = 0;

  /** @internal */
  constructor(private readonly dispatcher: Dispatcher) {
    super(dispatcher.team.members);
  }

  /** @internal */
  protected override run(name: string, describe: () => Staged): PersistentCollective {
    const { dispatcher } = this;
    const { team, runtime } = dispatcher;
    const prepare = (): PersistentCollective => {
      dispatcher.checkUsable();
      const invocation = describe();
      const plan = team.planner.prepare(invocation.call);
      const account = runtime.ledger.accountOfPrepared(team, this.made);
      const label = CALL_NUMBERS + (this.made++ % CALL_NUMBERS);
      return new PersistentCollective(dispatcher, name, invocation, { plan, label, account });
    };
    return dispatcher.answer(`prepare.${name}`, prepare, this[name as keyof this] as AnyFunction);
  }
}
