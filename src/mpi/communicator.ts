import type { TypedArray } from '../ucg/data/element-types.js';
import type { Team } from '../ucg/engine/team.js';
import type { Invocation } from '../ucg/engine/workspace.js';
import { UsageError } from '../ucs/errors.js';
import type { BlockOptions, InPlace } from './arguments.js';
import * as invoke from './invocations.js';
import type { ReduceOptions, RootOptions } from './invocations.js';
import type { Runtime } from './runtime.js';

/**
 * A group of ranks that communicate. Every rank must start the same collectives in the same
 * order. Several may be in flight, each with buffers of its own until its promise settles.
 */
export class Communicator {
  readonly rank: number;
  readonly size: number;

  /** @internal */
  constructor(
    /** @internal */ readonly runtime: Runtime,
    /** @internal */ readonly team: Team,
  ) {
    this.rank = team.members.rank;
    this.size = team.members.size;
  }

  /** Combines every rank's `send`, element by element, into every rank's `recv`. */
  allreduce<Buffer extends TypedArray>(
    send: Buffer | InPlace,
    recv: Buffer,
    options: ReduceOptions<Buffer> = {},
  ): Promise<void> {
    return this.run('allreduce', () => invoke.allreduce(send, recv, options));
  }

  /** As `allreduce`, but only the root gets the result. */
  reduce<Buffer extends TypedArray>(
    send: Buffer | InPlace,
    recv: Buffer | null,
    options: ReduceOptions<Buffer> & RootOptions = {},
  ): Promise<void> {
    return this.run('reduce', () => invoke.reduce(this.team.members, send, recv, options));
  }

  /** Copies the root's buffer into everyone else's. */
  bcast(buffer: TypedArray, options: RootOptions = {}): Promise<void> {
    return this.run('bcast', () => invoke.bcast(this.team.members, buffer, options));
  }

  /** No rank leaves until all have entered. */
  barrier(): Promise<void> {
    return this.run('barrier', () => invoke.BARRIER);
  }

  /** Puts every rank's `send` into its block of every rank's `recv`. */
  allgatherv<Buffer extends TypedArray>(
    send: Buffer | InPlace,
    recv: Buffer,
    options: BlockOptions & { readonly counts: ArrayLike<number> },
  ): Promise<void> {
    return this.run('allgatherv', () => invoke.allgatherv(this.team.members, send, recv, options));
  }

  /** Sends each rank its block of the root's `send`. Only the root needs the counts. */
  scatterv<Buffer extends TypedArray>(
    send: Buffer | null,
    recv: Buffer | InPlace,
    options: BlockOptions & RootOptions = {},
  ): Promise<void> {
    return this.run('scatterv', () => invoke.scatterv(this.team.members, send, recv, options));
  }

  /** Puts every rank's `send` into its block of the root's `recv`. Only the root needs the counts. */
  gatherv<Buffer extends TypedArray>(
    send: Buffer | InPlace,
    recv: Buffer | null,
    options: BlockOptions & RootOptions = {},
  ): Promise<void> {
    return this.run('gatherv', () => invoke.gatherv(this.team.members, send, recv, options));
  }

  /** Waits for every rank, then leaves the job. It is each rank's last call. */
  finalize(): Promise<void> {
    return this.runtime.finalize();
  }

  private run(name: string, describe: () => Invocation): Promise<void> {
    try {
      this.runtime.checkUsable();
      const execution = this.team.start(describe());
      const completion = execution.completion();
      return execution.done ? completion : this.runtime.waitFor(completion);
    } catch (error) {
      if (error instanceof UsageError) {
        return Promise.reject(new UsageError(`${name} on rank ${this.rank}: ${error.message}`));
      }
      return Promise.reject(error);
    }
  }
}
