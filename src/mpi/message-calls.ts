import type { TypedArray } from '../ucg/data/element-types.js';
import { checkOptions } from './arguments.js';
import { CollectiveCalls } from './collective-calls.js';
import { Footprint } from './diagnosis/footprint.js';
import type { Dispatcher } from './dispatcher.js';
import { bothWays, destinationOf, originOf, signalOf } from './envelope.js';
import type { Envelope, RecvOptions, SendOptions, SendrecvOptions, Source } from './envelope.js';
import type { Mailbox } from './mailbox.js';
import { asValue, intoBuffer, NO_MESSAGE, payloadOf, VALUE_STAMP } from './message.js';
import type { MessageStatus, StatusFrom } from './message.js';
import type { ProgramCall } from './program-call.js';
import { Strided } from './strided.js';
import { decode, encode } from './values/codec.js';

type MessageBuffer = TypedArray | Strided;

const UNDEFINED_SOURCE =
  'source is undefined, which takes a message from any rank; write PROC_NULL where there is no neighbour, or ANY_SOURCE if any will do';

/** A side of a call that has `PROC_NULL` for its peer uses no memory. */
function footprintOf(buffer: MessageBuffer, peer: Envelope | undefined): Footprint | undefined {
  if (peer === undefined) return undefined;
  return buffer instanceof Strided ? buffer.footprint() : new Footprint(buffer);
}

/** A communicator's point-to-point calls. */
export abstract class MessageCalls extends CollectiveCalls<Promise<void>> {
  abstract readonly size: number;
  /** @internal */
  protected abstract readonly dispatcher: Dispatcher;
  /** @internal */
  protected abstract readonly mailbox: Mailbox;

  /** Ends when the buffer may be reused. A long message waits for its receive; a short one not. */
  send(buffer: MessageBuffer, options: SendOptions): Promise<void> {
    return this.dispatcher.attempt('send', (call) => this.sendBuffer(call, buffer, options, false));
  }

  /** Ends only when a receive has taken the message. */
  ssend(buffer: MessageBuffer, options: SendOptions): Promise<void> {
    return this.dispatcher.attempt('ssend', (call) => this.sendBuffer(call, buffer, options, true));
  }

  /** Takes the first message that matches. It may be shorter than the buffer. */
  recv<From extends Source = number>(
    buffer: MessageBuffer,
    options: RecvOptions<From> = {},
  ): Promise<StatusFrom<From>> {
    return this.dispatcher.attempt('recv', (call) => {
      const [from, target] = [originOf(options, this.size), intoBuffer(buffer)];
      const signal = signalOf(options);
      this.checkSource(call, options);
      if (call.isWatched) call.claim = { writes: footprintOf(buffer, from), signal };
      return this.mailbox.receive(call, target, from, signal) as Promise<StatusFrom<From>>;
    });
  }

  /** Sends and receives at once, so that a ring cannot deadlock. The buffers may be the same. */
  sendrecv<From extends Source = number>(
    send: MessageBuffer,
    recv: MessageBuffer,
    options: SendrecvOptions<From>,
  ): Promise<StatusFrom<From>> {
    return this.dispatcher.attempt('sendrecv', (call) => {
      const [to, from] = bothWays(options, this.size);
      const [{ bytes, stamp }, target] = [payloadOf(send), intoBuffer(recv)];
      const isShared = bytes.buffer === (recv instanceof Strided ? recv.array : recv).buffer;
      const payload = { bytes: isShared ? new Uint8Array(bytes) : bytes, stamp };
      this.checkSource(call, options);
      if (call.isWatched) {
        call.claim = { reads: footprintOf(send, to), writes: footprintOf(recv, from) };
      }
      return Promise.all([
        this.mailbox.send(call, payload, to),
        this.mailbox.receive(call, target, from),
      ]).then(([, status]) => status as StatusFrom<From>);
    });
  }

  /** Waits for a message that matches, and describes it without taking it. */
  probe<From extends Source = number>(options: RecvOptions<From> = {}): Promise<StatusFrom<From>> {
    return this.dispatcher.attempt('probe', (call) => {
      const from = originOf(options, this.size);
      this.checkSource(call, options);
      return this.mailbox.probe(call, from, signalOf(options)) as Promise<StatusFrom<From>>;
    });
  }

  /** As `probe`, but gives undefined if no such message has arrived. */
  iprobe<From extends Source = number>(
    options: RecvOptions<From> = {},
  ): Promise<StatusFrom<From> | undefined> {
    return this.dispatcher.attempt('iprobe', (call) => {
      const from = originOf(options, this.size);
      this.checkSource(call, options);
      return this.mailbox.peek(from) as Promise<StatusFrom<From> | undefined>;
    });
  }

  /** Sends a number, string, array, object, map or the like. What arrives is a copy. */
  sendValue(value: unknown, options: SendOptions): Promise<void> {
    return this.dispatcher.attempt('sendValue', (call) => {
      const to = destinationOf(options, this.size);
      return this.mailbox.send(call, { bytes: encode(value), stamp: VALUE_STAMP }, to);
    });
  }

  /** To learn who sent the value, pass an object as `status`: it is filled in. */
  recvValue<Value = unknown>(
    options: RecvOptions<Source> & { readonly status?: Partial<MessageStatus> } = {},
  ): Promise<Value> {
    return this.dispatcher.attempt('recvValue', (call) => {
      checkOptions(options, ['source', 'tag', 'status', 'signal']);
      const { status: report, ...envelope } = options;
      const [from, target] = [originOf(envelope, this.size), asValue()];
      this.checkSource(call, options);
      return this.mailbox.receive(call, target, from, signalOf(options)).then((status) => {
        if (report) Object.assign(report, status);
        return status === NO_MESSAGE ? (undefined as Value) : decode<Value>(target.bytes);
      });
    });
  }

  private sendBuffer(
    call: ProgramCall,
    buffer: MessageBuffer,
    options: SendOptions,
    synchronous: boolean,
  ): Promise<void> {
    const [payload, to] = [payloadOf(buffer), destinationOf(options, this.size)];
    if (call.isWatched) call.claim = { reads: footprintOf(buffer, to) };
    return this.mailbox.send(call, payload, to, synchronous);
  }

  private checkSource(call: ProgramCall, options: { readonly source?: Source }): void {
    if (call.isWatched && options.source === undefined && 'source' in options) {
      this.dispatcher.runtime.watch.warn(call, UNDEFINED_SOURCE);
    }
  }
}
