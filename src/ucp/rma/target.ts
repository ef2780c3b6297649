// The side whose memory is accessed. It trusts nothing that the initiator says.
import { NO_PAYLOAD, type Header } from '../../transport/frame.js';
import { protocolError } from '../../transport/transport.js';
import { UcxError } from '../../ucs/errors.js';
import { Status } from '../../ucs/status.js';
import { readError, sendError } from '../wire/answer.js';
import type { Connection } from '../wire/connection.js';
import { EVENTS } from '../flags.js';
import { FrameKind, frameFor, type FrameHandler, type FrameHandlers } from '../wire/protocol.js';
import { bitsOf } from '../tag/tag.js';
import {
  applyAtomic,
  ATOMIC_OPERATIONS,
  OPERAND_BYTES,
  readUnsigned,
  writeUnsigned,
} from './atomics.js';
import { ACCESS, misaligned } from './remote-key.js';

interface Service {
  readonly needs: number;
  isWellFormed(header: Header): boolean;
  /** Gives the answer's payload. */
  perform(bytes: Uint8Array, header: Header, payload: Uint8Array): Uint8Array;
}

function locate({ worker }: Connection, header: Header, needs: number): Uint8Array | UcxError {
  const memory = worker.context.mapped.get(header.high);
  // The length differs if the buffer has been transferred or shrunk.
  if (memory?.key.secret !== header.stamp || memory.bytes.length < memory.key.length) {
    return new UcxError(
      Status.INVALID_ADDR,
      'the key is not that of memory mapped at that address',
    );
  }
  const address = bitsOf(header);
  const offset = Number(address - memory.address);
  return (
    (header.kind === FrameKind.ATOMIC ? misaligned(address, header.size) : undefined) ??
    memory.key.refusal(address, header.size, needs) ??
    memory.bytes.subarray(offset, offset + header.size)
  );
}

function serving(service: Service): FrameHandler {
  return {
    events: EVENTS.rx,
    receive(connection, header, payload) {
      const { id, size } = header;
      if (!service.isWellFormed(header)) throw protocolError('a memory access is malformed');
      const flow = connection.memoryFlow;
      flow.admit(size);
      const reply = frameFor(id === 0 ? FrameKind.FAULT : FrameKind.DONE, id);
      reply.endpoint = header.endpoint;
      const bytes = locate(connection, header, service.needs);
      if (bytes instanceof UcxError) {
        sendError(connection, reply, bytes);
        return flow.release(size);
      }
      const result = service.perform(bytes, header, payload);
      // An answer takes up the window until it has gone.
      const waiter = { settle: (): void => flow.release(size) };
      if (id === 0 || connection.link.send(reply, result, waiter)) waiter.settle();
    },
  };
}

export const rmaHandlers: FrameHandlers = {
  [FrameKind.PUT]: serving({
    needs: ACCESS.write,
    isWellFormed: ({ size, length }) => size === length,
    perform(bytes, _, payload) {
      bytes.set(payload);
      return NO_PAYLOAD;
    },
  }),

  [FrameKind.GET]: serving({
    needs: ACCESS.read,
    isWellFormed: ({ id }) => id !== 0,
    // A copy, or a later put could change the answer while it waits for the socket.
    perform: (bytes) => new Uint8Array(bytes),
  }),

  [FrameKind.ATOMIC]: serving({
    needs: ACCESS.read | ACCESS.write,
    isWellFormed: ({ code, size, length }) =>
      code in ATOMIC_OPERATIONS && (size === 4 || size === 8) && length === OPERAND_BYTES,
    perform(bytes, { code }, payload) {
      const [operand, compare] = [payload.subarray(0, 8), payload.subarray(8)].map(readUnsigned);
      const old = new Uint8Array(bytes.length);
      writeUnsigned(old, applyAtomic(ATOMIC_OPERATIONS[code], bytes, operand, compare));
      return old;
    },
  }),

  [FrameKind.FAULT]: {
    events: 0,
    receive({ endpoints }, header, payload) {
      const endpoint = endpoints.get(header.endpoint);
      if (endpoint) endpoint.fault ??= readError(header, payload);
    },
  },
};
