import { Communicator } from '../mpi/communicator.js';
import type { InitOptions } from '../mpi/init.js';
import type { Runtime } from '../mpi/runtime.js';
import { UsageError } from '../ucs/errors.js';
import { Gate } from './gate.js';
import type { RankScope } from './hosts/host.js';
import type { RankClock } from './simulation/rank-clock.js';

/** One rank's place in a job that shares a process. */
export class Seat {
  runtime: Runtime | undefined = undefined;
  /** What the program gave to `init`, once it has called that. */
  options: InitOptions | undefined = undefined;
  /** Opens when the program may go on from `init`. */
  readonly admission = new Gate(1);

  /** @param roll hears of each rank once: when it calls `init`, or ends without that */
  constructor(
    readonly rank: number,
    readonly scope: RankScope,
    readonly clock: RankClock | undefined,
    private readonly roll: Gate,
  ) {}

  /** Whether a call of the program's has yet to end. */
  get isInCall(): boolean {
    return Boolean(this.runtime?.sleepers.all.size || this.clock?.timers);
  }

  async init(options: InitOptions = {}): Promise<Communicator> {
    if (this.options)
      throw new UsageError('init() was already called; pass its communicator around');
    this.options = options;
    this.roll.arrive();
    await this.admission.opened;
    const runtime = this.runtime as Runtime;
    return new Communicator(runtime, runtime.world);
  }

  /** Its calls are about to fail, and nobody may be left to handle that. */
  abandon(): void {
    this.scope.abandon();
    this.runtime?.abandon();
  }

  /** The program is over, and did not fail. */
  leave(): void {
    if (this.options === undefined) this.roll.arrive();
    this.runtime?.watch.conclude();
  }
}
