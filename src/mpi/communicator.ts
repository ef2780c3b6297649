import type { TypedArray } from '../ucg/data/element-types.js';
import type { Team } from '../ucg/engine/team.js';
import type { Invocation } from '../ucg/engine/workspace.js';
import { UcxError, UsageError } from '../ucs/errors.js';
import type { BlockOptions, InPlace } from './arguments.js';
import {
  bothWays,
  destinationOf,
  originOf,
  type RecvOptions,
  type SendOptions,
  type SendrecvOptions,
} from './envelope.js';
import * as invoke from './invocations.js';
import type { ReduceOptions, RootOptions } from './invocations.js';
import { Mailbox } from './mailbox.js';
import { intoBuffer, payloadOf, type MessageStatus } from './message.js';
import type { Runtime } from './runtime.js';

/**
 * A group of ranks that communicate. Every rank must start the same collectives in the same
 * order. Several may be in flight, each with buffers of its own until its promise settles.
 */
export class Communicator {
  readonly rank: number;
  readonly size: number;
  private readonly mailbox: Mailbox;

  /** @internal */
  constructor(
    /** @internal */ readonly runtime: Runtime,
    /** @internal */ readonly team: Team,
  ) {
    this.rank = team.members.rank;
    this.size = team.members.size;
    this.mailbox = new Mailbox(runtime, team);
  }

  /** Ends when the buffer may be reused. A long message waits for its receive; a short one not. */
  send(buffer: TypedArray, options: SendOptions): Promise<void> {
    return this.sendBuffer('send', buffer, options);
  }

  /** Ends only when a receive has taken the message. */
  ssend(buffer: TypedArray, options: SendOptions): Promise<void> {
    return this.sendBuffer('ssend', buffer, options);
  }

  /** Takes the first message that matches. It may be shorter than the buffer. */
  recv(buffer: TypedArray, options: RecvOptions = {}): Promise<MessageStatus> {
    return this.attempt('recv', async () => {
      const from = originOf(options, this.size);
      return (await this.mailbox.receive('recv', intoBuffer(buffer), from)).status;
    });
  }

  /** Sends and receives at once, so that a ring cannot deadlock. The buffers may be the same. */
  sendrecv(send: TypedArray, recv: TypedArray, options: SendrecvOptions): Promise<MessageStatus> {
    return this.attempt('sendrecv', async () => {
      const [to, from] = bothWays(options, this.size);
      const [{ bytes, stamp }, landing] = [payloadOf(send, 'send'), intoBuffer(recv)];
      const payload = { bytes: send.buffer === recv.buffer ? new Uint8Array(bytes) : bytes, stamp };
      const [, { status }] = await Promise.all([
        this.mailbox.send('sendrecv', payload, to),
        this.mailbox.receive('sendrecv', landing, from),
      ]);
      return status;
    });
  }

  /** Waits for a message that matches, and describes it without taking it. */
  probe(options: RecvOptions = {}): Promise<MessageStatus> {
    return this.attempt('probe', () => this.mailbox.probe(originOf(options, this.size)));
  }

  /** As `probe`, but gives undefined if no such message has arrived. */
  iprobe(options: RecvOptions = {}): Promise<MessageStatus | undefined> {
    return this.attempt('iprobe', () => this.mailbox.peek(originOf(options, this.size)));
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

  private sendBuffer(name: string, buffer: TypedArray, options = {} as SendOptions): Promise<void> {
    return this.attempt(name, () =>
      this.mailbox.send(name, payloadOf(buffer, 'send'), destinationOf(options, this.size)),
    );
  }

  private async attempt<Result>(name: string, call: () => Promise<Result>): Promise<Result> {
    try {
      this.runtime.checkUsable();
      return await call();
    } catch (error) {
      throw this.named(name, error);
    }
  }

  /** Says which call an error came from. One that ended the whole job is passed on as it is. */
  private named(name: string, error: unknown): unknown {
    if (!(error instanceof UcxError) || error === this.runtime.failure) return error;
    const message = `${name} on rank ${this.rank}: ${error.message}`;
    return error instanceof UsageError
      ? new UsageError(message)
      : new UcxError(error.status, message, { cause: error });
  }

  private run(name: string, describe: () => Invocation): Promise<void> {
    try {
      this.runtime.checkUsable();
      const execution = this.team.start(describe());
      const completion = execution.completion();
      return execution.done ? completion : this.runtime.waitFor(completion);
    } catch (error) {
      return Promise.reject(this.named(name, error));
    }
  }
}
