import type { Contact } from '../transport/switchboard.js';
import { TRANSPORT_NAMES, type SocketAddress, type TransportName } from '../transport/transport.js';
import { UcxError, UsageError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';
import { fromUtf8, toUtf8 } from '../ucs/utf8.js';

const ADDRESS_VERSION = 1;
const MAX_ADDRESS_BYTES = 2048;

const HOST_NAME = /^[\w.:%-]{1,255}$/;

/** The host's default is loopback. */
export interface ListenerAddress {
  readonly host?: string;
  readonly port: number;
}

export function isSocketAddress(address: unknown): address is ListenerAddress {
  return typeof address === 'object' && address !== null && !('byteLength' in address);
}

export function checkSocketAddress({ host = '127.0.0.1', port }: ListenerAddress): SocketAddress {
  if (typeof host !== 'string' || !HOST_NAME.test(host)) {
    throw new UsageError(`${JSON.stringify(host)} is not a host's name or IP address`);
  }
  if (!Number.isInteger(port) || port < 0 || port >= 2 ** 16) {
    throw new UsageError(`a port must be a number from 0 to 65535, not ${JSON.stringify(port)}`);
  }
  return { host, port };
}

export function checkLocalAddress(address: ListenerAddress): SocketAddress {
  const checked = checkSocketAddress(address);
  if (/^\d+(\.\d+){3}$|:/.test(checked.host)) return checked;
  throw new UsageError(`a local address must be an IP address, not ${checked.host}`);
}

export interface WorkerAddress extends Contact {
  readonly transport: TransportName;
}

// JSON, because every rank needs an address as it starts and JSON costs nothing to load.
export function packAddress({ transport, host, port, id, token }: WorkerAddress): Uint8Array {
  const fields = [ADDRESS_VERSION, transport, host, port, id, token ?? null];
  return toUtf8(JSON.stringify(fields));
}

function parseFields(bytes: Uint8Array): unknown[] {
  try {
    // The address may have been received into a longer buffer, whose rest is zeros.
    const [text] = fromUtf8(bytes.subarray(0, MAX_ADDRESS_BYTES)).split('\0', 1);
    const fields: unknown = JSON.parse(text);
    return Array.isArray(fields) ? fields : [];
  } catch {
    return [];
  }
}

export function unpackAddress(bytes: Uint8Array): WorkerAddress {
  const [version, name, host, port, id, token] = parseFields(bytes);
  const transport = TRANSPORT_NAMES.find((known) => known === name);
  const wellFormed =
    version === ADDRESS_VERSION &&
    transport !== undefined &&
    typeof host === 'string' &&
    HOST_NAME.test(host) &&
    typeof port === 'number' &&
    Number.isInteger(port) &&
    port >= 0 &&
    (port < 2 ** 16 || transport === 'memory') &&
    typeof id === 'string' &&
    (typeof token === 'string' || token === null);
  if (!wellFormed) {
    throw new UcxError(Status.INVALID_ADDR, "these bytes are not a worker's address, or are cut");
  }
  return { transport, host, port, id, token: token ?? undefined };
}
