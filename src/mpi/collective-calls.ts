import type { TypedArray } from '../ucg/data/element-types.js';
import type { Group } from '../ucg/group.js';
import type { BlockOptions, InPlace } from './arguments.js';
import * as blocks from './block-invocations.js';
import * as invoke from './invocations.js';
import type { ReduceOptions, RootOptions } from './invocations.js';
import { Strided, stridedBcast, type Staged } from './strided.js';

/** The collectives on typed arrays. A communicator runs them; its `prepare` keeps them for later. */
export abstract class CollectiveCalls<Result> {
  /** @internal */
  constructor(private readonly members: Group) {}

  /** @internal `describe` throws if the arguments are wrong. */
  protected abstract run(name: string, describe: () => Staged): Result;

  /** No rank leaves until all have entered. */
  barrier(): Result {
    return this.run('barrier', () => invoke.BARRIER);
  }

  /** Copies the root's buffer into everyone else's. */
  bcast(buffer: TypedArray | Strided, options: RootOptions = {}): Result {
    return this.run('bcast', () =>
      buffer instanceof Strided
        ? stridedBcast(this.members, buffer, options)
        : invoke.bcast(this.members, buffer, options),
    );
  }

  /** Combines every rank's `send`, element by element, into every rank's `recv`. */
  allreduce<Buffer extends TypedArray>(
    send: Buffer | InPlace,
    recv: Buffer,
    options: ReduceOptions<Buffer> = {},
  ): Result {
    return this.run('allreduce', () => invoke.allreduce(send, recv, options));
  }

  /** As `allreduce`, but only the root gets the result. */
  reduce<Buffer extends TypedArray>(
    send: Buffer | InPlace,
    recv: Buffer | null,
    options: ReduceOptions<Buffer> & RootOptions = {},
  ): Result {
    return this.run('reduce', () => invoke.reduce(this.members, send, recv, options));
  }

  /** As `allreduce`, but rank r's result takes in only ranks 0 to r. */
  scan<Buffer extends TypedArray>(
    send: Buffer | InPlace,
    recv: Buffer,
    options: ReduceOptions<Buffer> = {},
  ): Result {
    return this.run('scan', () => invoke.scan(send, recv, options));
  }

  /** As `scan`, but rank r's result leaves out rank r. Rank 0's `recv` is left alone, or is null. */
  exscan<Buffer extends TypedArray>(
    send: Buffer | InPlace,
    recv: Buffer | null,
    options: ReduceOptions<Buffer> = {},
  ): Result {
    return this.run('exscan', () => invoke.exscan(this.members, send, recv, options));
  }

  /** As `allreduce`, but each rank gets only its block of the result. The default is equal blocks. */
  reduceScatter<Buffer extends TypedArray>(
    send: Buffer | InPlace,
    recv: Buffer,
    options: ReduceOptions<Buffer> & Pick<BlockOptions, 'counts'> = {},
  ): Result {
    return this.run('reduceScatter', () => blocks.reduceScatter(this.members, send, recv, options));
  }

  /** Lays every rank's `send` side by side in the root's `recv`. */
  gather<Buffer extends TypedArray>(
    send: Buffer | InPlace,
    recv: Buffer | null,
    options: RootOptions = {},
  ): Result {
    return this.run('gather', () => blocks.gather(this.members, send, recv, options));
  }

  /** As `gather`, with blocks of any sizes. Only the root needs the counts. */
  gatherv<Buffer extends TypedArray>(
    send: Buffer | InPlace,
    recv: Buffer | null,
    options: BlockOptions & RootOptions = {},
  ): Result {
    return this.run('gatherv', () => blocks.gatherv(this.members, send, recv, options));
  }

  /** Cuts the root's `send` into equal blocks, and gives each rank its own. */
  scatter<Buffer extends TypedArray>(
    send: Buffer | null,
    recv: Buffer | InPlace,
    options: RootOptions = {},
  ): Result {
    return this.run('scatter', () => blocks.scatter(this.members, send, recv, options));
  }

  /** As `scatter`, with blocks of any sizes. Only the root needs the counts. */
  scatterv<Buffer extends TypedArray>(
    send: Buffer | null,
    recv: Buffer | InPlace,
    options: BlockOptions & RootOptions = {},
  ): Result {
    return this.run('scatterv', () => blocks.scatterv(this.members, send, recv, options));
  }

  /** Lays every rank's `send` side by side in every rank's `recv`. */
  allgather<Buffer extends TypedArray>(
    send: Buffer | InPlace,
    recv: Buffer,
    options?: never,
  ): Result {
    return this.run('allgather', () => blocks.allgather(this.members, send, recv, options));
  }

  /** As `allgather`, with blocks of any sizes. */
  allgatherv<Buffer extends TypedArray>(
    send: Buffer | InPlace,
    recv: Buffer,
    options: BlockOptions & { readonly counts: ArrayLike<number> },
  ): Result {
    return this.run('allgatherv', () => blocks.allgatherv(this.members, send, recv, options));
  }

  /** Block j of rank i's `send` becomes block i of rank j's `recv`. */
  alltoall<Buffer extends TypedArray>(
    send: Buffer | InPlace,
    recv: Buffer,
    options?: never,
  ): Result {
    return this.run('alltoall', () => blocks.alltoall(this.members, send, recv, options));
  }

  /** As `alltoall`, with blocks of any sizes. */
  alltoallv<Buffer extends TypedArray>(
    send: Buffer | InPlace,
    recv: Buffer,
    options: blocks.AlltoallvOptions,
  ): Result {
    return this.run('alltoallv', () => blocks.alltoallv(this.members, send, recv, options));
  }
}
