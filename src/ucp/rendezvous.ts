// A long message waits at its sender until the receiver has a place for it:
//
//   sender                receiver
//     | ---- an offer ----> |
//     | <------ PULL ------ |    or DONE, if the receiver does not want the data
//     | ------ DATA ------> |    read straight into the receiver's buffer
import { Header, NO_PAYLOAD } from '../transport/frame.js';
import { protocolError, type SendWaiter } from '../transport/transport.js';
import { UcxError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';
import type { Connection } from './connection.js';
import type { Poller } from './poller.js';
import { FrameKind, type FrameHandler } from './protocol.js';
import { Request } from './request.js';

export class SendRequest extends Request {
  constructor(
    poller: Poller,
    readonly data: Uint8Array,
  ) {
    super(poller);
  }
}

/** Room for exactly the data of an offer, and whom to tell when it is full. */
export interface Download extends SendWaiter {
  readonly room: Uint8Array;
}

function frameFor(kind: number, id: number): Header {
  const header = new Header(kind);
  header.id = id;
  return header;
}

export function pull(connection: Connection, id: number, download: Download): void {
  const { link, downloads } = connection;
  if (link.error) return download.settle(link.error);
  downloads.set(id, download);
  link.send(frameFor(FrameKind.PULL, id), NO_PAYLOAD);
}

/** Ends the peer's request `id` with a status. */
export function answer(connection: Connection, id: number, status: Status = Status.OK): void {
  const header = frameFor(FrameKind.DONE, id);
  header.code = status;
  connection.link.send(header, NO_PAYLOAD);
}

function downloadFor(connection: Connection, { id, length }: Header): Download {
  const download = connection.downloads.get(id);
  if (download?.room.length !== length) throw protocolError('it sent data that was not asked for');
  return download;
}

export const rendezvousHandlers: Readonly<Record<number, FrameHandler>> = {
  [FrameKind.PULL]: {
    receive(connection, { id }) {
      const request = connection.unanswered.get(id);
      if (!(request instanceof SendRequest)) throw protocolError('it pulled an unknown offer');
      connection.takeAnswered(id);
      const header = frameFor(FrameKind.DATA, id);
      if (connection.link.send(header, request.data, request)) request.settle();
    },
  },

  [FrameKind.DATA]: {
    placeFor: (connection, header) => downloadFor(connection, header).room,
    receive(connection, header, payload) {
      const download = downloadFor(connection, header);
      connection.downloads.delete(header.id);
      if (payload !== download.room) download.room.set(payload);
      download.settle();
    },
  },

  [FrameKind.DONE]: {
    receive(connection, { id, code }) {
      if (code > 0) throw protocolError(`it answered with status ${code}`);
      const error = code === Status.OK ? undefined : new UcxError(code as Status);
      connection.takeAnswered(id)?.settle(error);
    },
  },
};
