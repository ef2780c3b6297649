import type { Algorithm } from '../ucg/algorithm.js';
import type { TypedArray } from '../ucg/data/element-types.js';
import type { Team } from '../ucg/engine/team.js';
import type { Invocation } from '../ucg/engine/workspace.js';
import { UsageError } from '../ucs/errors.js';
import { checkOptions } from './arguments.js';
import { CollectiveCalls } from './collective-calls.js';
import { Dispatcher } from './dispatcher.js';
import { bothWays, destinationOf, originOf } from './envelope.js';
import type { RecvOptions, SendOptions, SendrecvOptions } from './envelope.js';
import { GroupIds } from './group-ids.js';
import { BARRIER, type RootOptions } from './invocations.js';
import { Mailbox } from './mailbox.js';
import { asValue, intoBuffer, payloadOf, VALUE_STAMP, type MessageStatus } from './message.js';
import { Preparer } from './persistent.js';
import type { Runtime } from './runtime.js';
import { split, type SplitOptions } from './split.js';
import { decode, encode } from './values/codec.js';
import { allgatherValue, bcastValue, gatherValue, scatterValue } from './values/collectives.js';
import { allreduceValue, reduceValue, type ValueReduceOptions } from './values/reductions.js';

/**
 * A group of ranks that communicate. Every rank must start the same collectives in the same
 * order. Several calls may be in flight, each with buffers of its own until its promise settles.
 */
export class Communicator extends CollectiveCalls<Promise<void>> {
  readonly rank: number;
  readonly size: number;
  /** Makes persistent collectives: `const sum = world.prepare.allreduce(a, b); await sum.start()`. */
  readonly prepare: Preparer;
  private readonly dispatcher: Dispatcher;
  private readonly mailbox: Mailbox;

  /** @internal */
  constructor(
    /** @internal */ readonly runtime: Runtime,
    /** @internal */ readonly team: Team,
    private readonly ids = new GroupIds(team.members.rank, team.members.size),
  ) {
    super(team.members);
    this.rank = team.members.rank;
    this.size = team.members.size;
    this.dispatcher = new Dispatcher(runtime, team);
    this.mailbox = new Mailbox(runtime, team);
    this.prepare = new Preparer(this.dispatcher);
  }

  /** @internal */
  protected override run(name: string, describe: () => Invocation): Promise<void> {
    return this.dispatcher.collective(name, describe);
  }

  /** The algorithm of the collective that this communicator started last. */
  get lastAlgorithm(): Algorithm | undefined {
    return this.team.lastAlgorithm;
  }

  // Point-to-point

  /** Ends when the buffer may be reused. A long message waits for its receive; a short one not. */
  send(buffer: TypedArray, options: SendOptions): Promise<void> {
    return this.sendBuffer('send', buffer, options, false);
  }

  /** Ends only when a receive has taken the message. */
  ssend(buffer: TypedArray, options: SendOptions): Promise<void> {
    return this.sendBuffer('ssend', buffer, options, true);
  }

  /** Takes the first message that matches. It may be shorter than the buffer. */
  recv(buffer: TypedArray, options: RecvOptions = {}): Promise<MessageStatus> {
    return this.dispatcher.attempt('recv', async () => {
      const from = originOf(options, this.size);
      return (await this.mailbox.receive('recv', intoBuffer(buffer), from)).status;
    });
  }

  /** Sends and receives at once, so that a ring cannot deadlock. The buffers may be the same. */
  sendrecv(send: TypedArray, recv: TypedArray, options: SendrecvOptions): Promise<MessageStatus> {
    return this.dispatcher.attempt('sendrecv', async () => {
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
    return this.dispatcher.attempt('probe', () => this.mailbox.probe(originOf(options, this.size)));
  }

  /** As `probe`, but gives undefined if no such message has arrived. */
  iprobe(options: RecvOptions = {}): Promise<MessageStatus | undefined> {
    return this.dispatcher.attempt('iprobe', () => this.mailbox.peek(originOf(options, this.size)));
  }

  private sendBuffer(
    name: string,
    buffer: TypedArray,
    options: SendOptions,
    synchronous: boolean,
  ): Promise<void> {
    return this.dispatcher.attempt(name, () =>
      this.mailbox.send(
        name,
        payloadOf(buffer, 'send'),
        destinationOf(options, this.size),
        synchronous,
      ),
    );
  }

  // Plain values: numbers, strings, arrays, objects, maps and the like. What arrives is a copy.

  sendValue(value: unknown, options: SendOptions): Promise<void> {
    return this.dispatcher.attempt('sendValue', () => {
      const to = destinationOf(options, this.size);
      return this.mailbox.send('sendValue', { bytes: encode(value), stamp: VALUE_STAMP }, to);
    });
  }

  /** To learn who sent the value, pass an object as `status`: it is filled in. */
  recvValue<Value = unknown>(
    options: RecvOptions & { readonly status?: Partial<MessageStatus> } = {},
  ): Promise<Value> {
    return this.dispatcher.attempt('recvValue', async () => {
      checkOptions(options, ['source', 'tag', 'status']);
      const { status, ...envelope } = options;
      const delivery = await this.mailbox.receive(
        'recvValue',
        asValue,
        originOf(envelope, this.size),
      );
      if (status) Object.assign(status, delivery.status);
      return decode<Value>(delivery.bytes);
    });
  }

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
    return this.derive('split', isOptions ? color : { color: color ?? undefined, key });
  }

  /** Puts the ranks of each node into a new communicator. */
  splitByNode(key?: number): Promise<Communicator> {
    const color = this.team.topology.nodeOf(this.rank);
    return this.derive('splitByNode', { color, key }) as Promise<Communicator>;
  }

  /** The same ranks in a new communicator, whose messages never match this one's. */
  dup(): Promise<Communicator> {
    return this.derive('dup', { color: 0 }) as Promise<Communicator>;
  }

  /** Gives up a communicator that `split` or `dup` made. Calls in flight still complete. */
  free(): Promise<void> {
    return this.dispatcher.series('free', () => {
      if (this.team === this.runtime.world) throw new UsageError('the world ends with finalize()');
      this.dispatcher.freed = true;
      return (run) =>
        run(BARRIER).then(() => {
          this.runtime.ledger.forget(this.team);
          this.ids.release(this.team.id);
        });
    });
  }

  private async derive(name: string, options: SplitOptions): Promise<Communicator | undefined> {
    const team = await this.dispatcher.series(name, () => split(this.team, this.ids, options));
    if (team) this.runtime.ledger.open(team);
    return team && new Communicator(this.runtime, team, this.ids);
  }

  // The job

  /** The name of the node that this rank is on. */
  get hostname(): string {
    const label = this.team.topology.placement.node[this.rank];
    return typeof label === 'string' ? label : `node${label}`;
  }

  /** Seconds since 1970, on a clock that never goes back. */
  wtime(): number {
    return (performance.timeOrigin + performance.now()) / 1000;
  }

  /** Ends every rank of the job at once, with this exit status. */
  abort(status = 1): never {
    if (Number.isInteger(status)) return this.runtime.bootstrap.abort(status);
    const problem = `the exit status must be an integer, not ${String(status)}`;
    throw this.dispatcher.named('abort', new UsageError(problem));
  }

  /** Waits for every rank, then leaves the job. It is each rank's last call. */
  finalize(): Promise<void> {
    return this.runtime.finalize();
  }
}
