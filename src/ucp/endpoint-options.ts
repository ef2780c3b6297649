import type { SocketAddress } from '../transport/transport.js';
import { UsageError, type UcxError } from '../ucs/errors.js';
import type { Endpoint } from './endpoint.js';

/** In `peer` mode, keepalive watches the peer and the endpoint may be closed by force. */
export type ErrorMode = 'none' | 'peer';

export interface EndpointOptions {
  readonly name?: string;
  /** The default is `none`, or for an accepted endpoint the client's mode. */
  readonly errorMode?: ErrorMode;
  /** Called once if the peer fails or goes away, unless `errorMode` is given as `none`. */
  readonly onError?: (error: UcxError, endpoint: Endpoint) => void;
  readonly userData?: unknown;
  /** @internal Leaves connecting until the first send. */
  readonly lazy?: boolean;
}

export interface ConnectOptions extends EndpointOptions {
  /** For the listener to read, before it accepts or rejects. */
  readonly clientId?: bigint;
  /** Where a connection to a listener comes from. */
  readonly localAddress?: SocketAddress;
}

export function checkEndpointOptions({ errorMode = 'none' }: EndpointOptions): void {
  if (errorMode === 'none' || errorMode === 'peer') return;
  throw new UsageError(`errorMode must be 'none' or 'peer', not ${JSON.stringify(errorMode)}`);
}
