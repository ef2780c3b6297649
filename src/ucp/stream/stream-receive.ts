import type { ListNode } from '../../ucs/linked-list.js';
import type { Filling } from '../data/datatypes.js';
import { Request } from '../request.js';
import type { Stream } from './stream.js';

export class StreamReceive extends Request<number> implements Filling {
  /** The bytes received so far. */
  length = 0;
  node: ListNode<StreamReceive> | undefined = undefined;

  constructor(
    private readonly stream: Stream,
    readonly room: Uint8Array,
    private readonly elementSize: number,
    private readonly waitAll: boolean,
  ) {
    super(stream.endpoint.worker.poller, stream.endpoint.connection.link);
  }

  get filled(): number | undefined {
    return this.error && this.length === 0 ? undefined : this.length;
  }

  get full(): boolean {
    return this.length === this.room.length;
  }

  get satisfied(): boolean {
    return this.full || (!this.waitAll && this.length > 0 && this.length % this.elementSize === 0);
  }

  /** Takes what fits, and gives the rest. */
  fillFrom(bytes: Uint8Array): Uint8Array {
    const taken = bytes.subarray(0, this.room.length - this.length);
    this.room.set(taken, this.length);
    this.length += taken.length;
    return bytes.subarray(taken.length);
  }

  override result(): number {
    return this.length;
  }

  protected override withdraw(): boolean {
    this.stream.withdraw(this);
    return true;
  }
}
