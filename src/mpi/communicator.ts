import type { Algorithm } from '../ucg/algorithm.js';
import type { Team } from '../ucg/engine/team.js';
import { UsageError } from '../ucs/errors.js';
import { describeValue } from './arguments.js';
import { Dispatcher } from './dispatcher.js';
import type { Neighbor } from './envelope.js';
import { coordsIn, rankIn, shiftIn, wishForGrid, wishForSubGrid } from './grid-shape.js';
import type { CartesianOptions, Founding, GridShape } from './grid-shape.js';
import { GroupIds } from './group-ids.js';
import type { RootOptions } from './invocations.js';
import { Mailbox } from './mailbox.js';
import { MessageCalls } from './message-calls.js';
import { Preparer } from './persistent.js';
import type { Runtime } from './runtime.js';
import { split, wishForColor, wishForRanks, type SplitOptions } from './split.js';
import type { Staged } from './strided.js';
import { hasEnded } from './test-call.js';
import { allgatherValue, bcastValue, gatherValue, scatterValue } from './values/collectives.js';
import { allreduceValue, reduceValue, type ValueReduceOptions } from './values/reductions.js';

/** A grid with a dimension of 0 takes every rank. */
type GridFor<Dims extends readonly number[]> = number extends Dims[number]
  ? Grid | undefined
  : 0 extends Dims[number]
    ? Grid
    : Grid | undefined;

/**
 * A group of ranks that communicate. Every rank must start the same collectives in the same
 * order. Several calls may be in flight, each with buffers of its own until its promise settles.
 */
export class Communicator extends MessageCalls {
  readonly rank: number;
  readonly size: number;
  /** Makes persistent collectives: `const sum = world.prepare.allreduce(a, b); await sum.start()`. */
  readonly prepare: Preparer;
  /** @internal */
  protected readonly dispatcher: Dispatcher;
  /** @internal */
  protected readonly mailbox: Mailbox;

  /** @internal */
  constructor(
    /** @internal */ readonly runtime: Runtime,
    /** @internal */ readonly team: Team,
    private readonly ids = new GroupIds(team.members.rank, team.members.size),
  ) {
    super(team.members);
    this.rank = team.members.rank;
    this.size = team.members.size;
    this.dispatcher = new Dispatcher(runtime, team, this);
    this.mailbox = new Mailbox(runtime, team);
    this.prepare = new Preparer(this.dispatcher);
  }

  /** @internal */
  protected override run(name: string, describe: () => Staged): Promise<void> {
    return this.dispatcher.collective(name, describe);
  }

  /** The algorithm of the collective that this communicator started last. */
  get lastAlgorithm(): Algorithm | undefined {
    return this.team.lastAlgorithm;
  }

  /** Tells whether a call has ended, without waiting for it. If it has failed, so does this. */
  test(pending: PromiseLike<unknown>): Promise<boolean> {
    return this.dispatcher.attempt('test', () => hasEnded(pending, this.runtime));
  }

  // Plain values: numbers, strings, arrays, objects, maps and the like. What arrives is a copy.

  /** Gives the root's value on every rank. The others' are ignored. */
  bcastValue<Value>(value?: Value | null, options: RootOptions = {}): Promise<Value> {
    return this.dispatcher.series('bcastValue', () =>
      bcastValue(this.team.members, value, options),
    );
  }

  /** Gives the root everyone's values, in rank order. */
  gatherValue<Value>(value: Value, options: RootOptions = {}): Promise<Value[] | undefined> {
    return this.dispatcher.series('gatherValue', () =>
      gatherValue(this.team.members, value, options),
    );
  }

  /** Gives every rank everyone's values, in rank order. */
  allgatherValue<Value>(value: Value): Promise<Value[]> {
    return this.dispatcher.series('allgatherValue', () => allgatherValue(this.team.members, value));
  }

  /** Gives rank r entry r of the root's list. */
  scatterValue<Value>(values?: readonly Value[] | null, options: RootOptions = {}): Promise<Value> {
    return this.dispatcher.series('scatterValue', () =>
      scatterValue(this.team.members, values, options),
    );
  }

  /** Gives the root everyone's values, combined into one. */
  reduceValue<Value>(
    value: Value,
    options: ValueReduceOptions<Value> & RootOptions = {},
  ): Promise<Value | undefined> {
    return this.dispatcher.series('reduceValue', () =>
      reduceValue(this.team.members, value, options),
    );
  }

  /** Gives every rank everyone's values, combined into one. */
  allreduceValue<Value>(value: Value, options: ValueReduceOptions<Value> = {}): Promise<Value> {
    return this.dispatcher.series('allreduceValue', () =>
      allreduceValue(this.team.members, value, options),
    );
  }

  // New communicators. These calls are collectives.

  /** Puts the ranks of each color into a new communicator, by key. With no color, a rank joins none. */
  split(color: number | SplitOptions<number>, key?: number): Promise<Communicator>;
  split(color: number | undefined | SplitOptions, key?: number): Promise<Communicator | undefined>;
  split(color: number | undefined | SplitOptions, key?: number): Promise<Communicator | undefined> {
    const isOptions = typeof color === 'object' && color !== null;
    return this.derive('split', () =>
      wishForColor(isOptions ? color : { color: color ?? undefined, key }),
    );
  }

  /** Puts the ranks of each node into a new communicator. */
  splitByNode(key?: number): Promise<Communicator> {
    const color = this.team.topology.nodeOf(this.rank);
    return this.derive('splitByNode', () => wishForColor({ color, key }));
  }

  /** Puts the listed ranks into a new communicator, in that order. The others get undefined. */
  subgroup(ranks: ArrayLike<number>): Promise<Communicator | undefined> {
    return this.derive('subgroup', () => wishForRanks(ranks, this.team.members));
  }

  /** Lays the ranks out in a grid, row by row. Those that it has no place for get undefined. */
  cartesian<const Dims extends readonly number[]>(
    options: CartesianOptions<Dims>,
  ): Promise<GridFor<Dims>> {
    return this.derive('cartesian', () => wishForGrid(options, this.team.members));
  }

  /** The same ranks in a new communicator, whose messages never match this one's. */
  dup(): Promise<Communicator> {
    return this.derive('dup', () => ({ color: 0 }));
  }

  /** Gives up a communicator other than the world, and waits for nobody. Pending calls go on. */
  free(): Promise<void> {
    const { runtime, team } = this;
    return this.dispatcher.attempt('free', () => {
      if (team === runtime.world) throw new UsageError('the world ends with finalize()');
      this.dispatcher.freed = true;
      void runtime.sleepers.allWoken(team).then(() => {
        runtime.ledger.close(team);
        this.ids.release(team.id);
      });
      return Promise.resolve();
    });
  }

  /** @internal */
  protected derive<Made extends Communicator | undefined>(
    name: string,
    describe: () => Founding,
  ): Promise<Made> {
    const { runtime, ids } = this;
    return this.dispatcher.series(name, () => {
      const wish = describe();
      return async (run) => {
        const team = await split(this.team, ids, runtime.ledger, wish)(run);
        if (team && wish.shape) return new Grid(runtime, team, ids, wish.shape) as Communicator;
        return team && new Communicator(runtime, team, ids);
      };
    }) as Promise<Made>;
  }

  // The job

  /** The name of the node that this rank is on. */
  get hostname(): string {
    const label = this.team.topology.placement.node[this.rank];
    return typeof label === 'string' ? label : `node${label}`;
  }

  /** Seconds on a clock that never goes back: since 1970, or simulated ones since the start. */
  wtime(): number {
    return this.runtime.clock.now();
  }

  /** Stands for so much computing: it passes simulated time or, with no platform, real time. */
  compute(seconds: number): Promise<void> {
    return this.dispatcher.attempt('compute', (call) => {
      if (Number.isFinite(seconds) && seconds >= 0) return this.runtime.compute(call, seconds);
      throw new UsageError(`it takes seconds, 0 or more, not ${describeValue(seconds)}`);
    });
  }

  /** Ends every rank of the job at once, with this exit status. */
  abort(status = 1): never {
    if (Number.isInteger(status)) return this.runtime.bootstrap.abort(status);
    const problem = `the exit status must be an integer, not ${String(status)}`;
    throw this.dispatcher.refusal('abort', new UsageError(problem));
  }

  /** Waits for every rank, then leaves the job. It is each rank's last call. */
  finalize(): Promise<void> {
    return this.dispatcher.finalize();
  }
}

/** A communicator whose ranks lie in a Cartesian grid, numbered row by row. */
export class Grid extends Communicator {
  readonly dims: readonly number[];
  readonly periods: readonly boolean[];
  /** This rank's place. */
  readonly coords: readonly number[];

  /** @internal */
  constructor(runtime: Runtime, team: Team, ids: GroupIds, shape: GridShape) {
    super(runtime, team, ids);
    this.dims = Object.freeze(shape.dims);
    this.periods = Object.freeze(shape.periods);
    this.coords = Object.freeze(coordsIn(shape, this.rank));
  }

  coordsOf(rank: number): number[] {
    return this.dispatcher.answer('coordsOf', () => coordsIn(this, rank));
  }

  /** Periodic dimensions wrap round. Past any other edge it gives `PROC_NULL`. */
  rankOf(coords: readonly number[]): Neighbor {
    return this.dispatcher.answer('rankOf', () => rankIn(this, coords));
  }

  /** The options for a `sendrecv` that moves data so many places along a dimension. */
  shift(dimension: number, distance = 1): { source: Neighbor; dest: Neighbor } {
    return this.dispatcher.answer('shift', () => shiftIn(this, this.coords, dimension, distance));
  }

  /** Cuts the grid into those that keep the dimensions marked true: `[false, true]` gives rows. */
  sub(keep: readonly boolean[]): Promise<Grid> {
    return this.derive('sub', () => wishForSubGrid(this, this.coords, keep));
  }

  override dup(): Promise<Grid> {
    return this.derive('dup', () => ({ color: 0, shape: this }));
  }
}
