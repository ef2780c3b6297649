import type { Header } from '../../transport/frame.js';
import { protocolError } from '../../transport/transport.js';
import { UcxError } from '../../ucs/errors.js';
import { Status } from '../../ucs/status.js';
import { fromUtf8, toUtf8 } from '../../ucs/utf8.js';
import type { Connection } from './connection.js';
import { FrameKind, frameFor, type FrameHandlers } from './protocol.js';

const MAX_REASON_BYTES = 512;

export function sendError(connection: Connection, header: Header, error: UcxError): void {
  header.code = error.status;
  connection.reply(header, toUtf8(error.message).subarray(0, MAX_REASON_BYTES));
}

export function readError({ code }: Header, payload: Uint8Array): UcxError {
  if (code >= 0) throw protocolError(`it gave status ${code} as an error`);
  const reason = fromUtf8(payload.subarray(0, MAX_REASON_BYTES));
  return new UcxError(code as Status, `the peer reports: ${reason}`);
}

/** Ends the peer's request `id`. */
export function answer(connection: Connection, id: number, error?: UcxError): void {
  const header = frameFor(FrameKind.DONE, id);
  if (error) sendError(connection, header, error);
  else connection.reply(header);
}

export const answerHandlers: FrameHandlers = {
  [FrameKind.DONE]: {
    events: 0,
    receive(connection, header, payload) {
      const error = header.code === Status.OK ? undefined : readError(header, payload);
      // A request that was cancelled is no longer there.
      const request = connection.unanswered.get(header.id);
      if (error === undefined) request?.takeResult(payload);
      connection.answered(header.id);
      request?.settle(error);
    },
  },
};
