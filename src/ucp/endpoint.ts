import type { UcxError } from '../ucs/errors.js';
import { runUserCallback } from '../ucs/user-callback.js';
import { bytesOf, type Bytes } from './bytes.js';
import type { Connection } from './connection.js';
import type { Request } from './request.js';
import { tagOf } from './tag/tag.js';
import type { Worker } from './worker.js';

export interface EndpointOptions {
  /** Called once, if the peer fails or goes away. */
  readonly onError?: (error: UcxError, endpoint: Endpoint) => void;
  readonly userData?: unknown;
  /** @internal Leaves connecting until the first send. */
  readonly lazy?: boolean;
}

/** A worker's handle on one peer. */
export class Endpoint {
  /** Why the endpoint no longer works. Every later operation fails with it. */
  error: UcxError | undefined = undefined;
  readonly userData: unknown;

  /** @internal */
  constructor(
    readonly worker: Worker,
    /** @internal */ readonly connection: Connection,
    private readonly options: EndpointOptions,
  ) {
    this.userData = options.userData;
    connection.endpoints.add(this);
    if (!options.lazy) connection.link.open();
  }

  /** The request ends when the buffer may be reused. */
  tagSend(buffer: Bytes, tag: bigint): Request {
    return this.worker.tags.send(this, bytesOf(buffer), tagOf(tag));
  }

  /** @internal */
  fail(error: UcxError): void {
    if (this.error) return;
    this.error = error;
    if (!this.worker.closed) runUserCallback(() => this.options.onError?.(error, this));
  }
}
