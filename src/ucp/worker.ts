import type { Link } from '../transport/link.js';
import { Switchboard } from '../transport/switchboard.js';
import type { Transport } from '../transport/transport.js';
import { UcxError, UsageError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';
import { packAddress, unpackAddress } from './address.js';
import { bytesOf, type Bytes } from './bytes.js';
import { Connection } from './connection.js';
import type { Context } from './context.js';
import { Endpoint, type EndpointOptions } from './endpoint.js';
import { Poller } from './poller.js';
import type { FrameHandler } from './protocol.js';
import { rendezvousHandlers } from './rendezvous.js';
import type { Request } from './request.js';
import { rendezvousBytes } from './settings.js';
import { TagMatcher } from './tag/tag-matcher.js';
import type { TagInfo } from './tag/tag-receive.js';
import { FULL_MASK, tagOf } from './tag/tag.js';

const DEFAULT_POLLS = 3;

/** Unique, but no secret. */
function randomId(): string {
  return Math.random().toString(36).slice(2) + Math.random().toString(36).slice(2);
}

/** Sends and receives for one thread of a program. It makes progress by itself. */
export class Worker {
  /** Give these bytes to a peer, by any means, so that it can `connect`. */
  address: Uint8Array = new Uint8Array(0);
  closed = false;
  /** @internal */ readonly poller = new Poller(DEFAULT_POLLS);
  /** @internal */ readonly tags: TagMatcher;
  /** @internal */ readonly connections = new Map<Link, Connection>();
  /** @internal */ readonly handlers: Readonly<Record<number, FrameHandler | undefined>>;
  /** @internal */ readonly switchboard: Switchboard;
  private readonly token: string;

  /** @internal */
  constructor(
    readonly context: Context,
    private readonly transport: Transport,
    private readonly id = randomId(),
  ) {
    this.tags = new TagMatcher(this.poller, rendezvousBytes(context.config));
    this.handlers = { ...rendezvousHandlers, ...this.tags.handlers };
    this.token = context.config.token || crypto.randomUUID();
    this.switchboard = new Switchboard(transport, this.id, this.token, (link) =>
      this.connectionOn(link),
    );
  }

  /** @internal */
  async listen(): Promise<void> {
    const { host, port } = await this.switchboard.listen();
    const token = this.context.config.token ? undefined : this.token;
    this.address = packAddress({ transport: this.transport.name, host, port, id: this.id, token });
  }

  connect(address: Uint8Array, options: EndpointOptions = {}): Endpoint {
    this.checkOpen();
    const contact = unpackAddress(address);
    if (contact.transport !== this.transport.name) {
      const problem = `the peer uses ${contact.transport} and this worker ${this.transport.name}`;
      throw new UcxError(Status.UNREACHABLE, `${problem}; give both the same UCX_TLS`);
    }
    return new Endpoint(this, this.connectionOn(this.switchboard.linkTo(contact)), options);
  }

  /** Takes the first message whose tag equals `tag` in the bits of `mask`, all 64 by default. */
  tagRecv(buffer: Bytes, tag: bigint, mask?: bigint): Request<TagInfo> {
    this.checkOpen();
    const bits = mask === undefined ? FULL_MASK : tagOf(mask);
    return this.tags.receive(bytesOf(buffer), tagOf(tag), bits);
  }

  /** Cancels what is pending and closes the connections, after what was already sent. */
  async close(): Promise<void> {
    this.closed = true;
    this.context.workers.delete(this);
    for (const request of this.tags.expected.entries()) this.tags.cancel(request);
    await this.switchboard.close();
  }

  private checkOpen(): void {
    if (this.closed) throw new UsageError('the worker is closed');
  }

  private connectionOn(link: Link): Connection {
    const connection = this.connections.get(link) ?? new Connection(this, link);
    this.connections.set(link, connection);
    return connection;
  }
}
