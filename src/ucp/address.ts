import type { Contact } from '../transport/switchboard.js';
import { TRANSPORT_NAMES, type TransportName } from '../transport/transport.js';
import { UcxError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';

const ADDRESS_VERSION = 1;
const MAX_ADDRESS_BYTES = 2048;

export interface WorkerAddress extends Contact {
  readonly transport: TransportName;
}

// JSON, because every rank needs an address as it starts and JSON costs nothing to load.
export function packAddress({ transport, host, port, id, token }: WorkerAddress): Uint8Array {
  const fields = [ADDRESS_VERSION, transport, host, port, id, token ?? null];
  return new TextEncoder().encode(JSON.stringify(fields));
}

function parseFields(bytes: Uint8Array): unknown[] {
  try {
    if (bytes.byteLength > MAX_ADDRESS_BYTES) return [];
    const fields: unknown = JSON.parse(new TextDecoder().decode(bytes));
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
