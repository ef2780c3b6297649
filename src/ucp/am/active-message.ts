import { NO_PAYLOAD, type Header } from '../../transport/frame.js';
import { UcxError, UsageError } from '../../ucs/errors.js';
import { Status, statusText } from '../../ucs/status.js';
import { answer } from '../wire/answer.js';
import type { Connection } from '../wire/connection.js';
import { receiveInto, truncated, type Data, type Filling } from '../data/datatypes.js';
import type { Endpoint } from '../endpoint.js';
import { ended, notImmediate, type RequestOptions } from '../operation.js';
import { FrameKind } from '../wire/protocol.js';
import { pull, type Download } from '../wire/rendezvous.js';
import { Request } from '../request.js';

class DataReceive extends Request<number> implements Download, Filling {
  room = NO_PAYLOAD;

  get filled(): number | undefined {
    return this.error ? undefined : this.room.length;
  }

  override result(): number {
    return this.room.length;
  }

  protected override withdraw(): boolean {
    return false;
  }

  protected override letGo(): void {
    this.room = new Uint8Array(this.room.length);
  }
}

/**
 * What a handler is given. The message is released when the handler is done, unless it is held.
 * Until then it counts against the sender's window.
 */
export class ActiveMessage {
  readonly header: Uint8Array;
  /** Undefined if the data waits at the sender, for `receive` to fetch. */
  readonly data: Uint8Array | undefined;
  readonly length: number;
  /** There only if the sender asked for a reply. */
  readonly replyEndpoint: Endpoint | undefined;
  /** @internal */ held = false;
  private released = false;

  /** @internal */
  constructor(
    private readonly connection: Connection,
    private readonly frame: Header,
    payload: Uint8Array,
    replyEndpoint: Endpoint | undefined,
  ) {
    // Copies, since the transport only lends a payload.
    this.header = new Uint8Array(payload.subarray(0, frame.stamp));
    const eager = frame.kind === FrameKind.AM_EAGER;
    this.data = eager ? new Uint8Array(payload.subarray(frame.stamp)) : undefined;
    this.length = this.data?.length ?? frame.size;
    this.replyEndpoint = replyEndpoint;
  }

  /** Keeps the message until `receive` or `release`. */
  hold(): void {
    this.held = true;
  }

  /** Puts the data into a buffer, releases the message, and gives the length. */
  receive(data: Data, options: Pick<RequestOptions, 'immediate'> = {}): Request<number> {
    const { connection, length } = this;
    connection.worker.context.optionChecker.check('receive', options);
    if (this.released) throw new UsageError('the active message is already received or released');
    if (options.immediate && !this.data) return ended(connection.worker, notImmediate());
    return receiveInto(data, (room) => {
      const request = new DataReceive(connection.worker.poller, connection.link);
      request.room = room.subarray(0, length);
      if (length > room.length) {
        this.release();
        request.settle(truncated(length, room));
      } else if (this.data) {
        this.release();
        room.set(this.data);
        request.settle();
      } else {
        this.leaveWindow();
        pull(connection, this.frame.id, request);
      }
      return request;
    });
  }

  /** Drops data that waits at the sender, whose request then ends with `status`. */
  release(status: Status = Status.OK): void {
    if (this.released) return;
    this.leaveWindow();
    if (this.data) return;
    const reason = `active message ${this.frame.high} was dropped: ${statusText(status)}`;
    answer(this.connection, this.frame.id, status < 0 ? new UcxError(status, reason) : undefined);
  }

  private leaveWindow(): void {
    this.released = true;
    this.connection.activeMessageFlow.release(this.frame.length);
  }
}
