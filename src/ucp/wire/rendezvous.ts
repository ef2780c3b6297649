// A long message waits at its sender until the receiver has a place for it:
//
//   sender                receiver
//     | ---- an offer ----> |
//     | <------ PULL ------ |    or DONE, if the receiver does not want the data
//     | ------ DATA ------> |    read straight into the receiver's buffer; or WITHDRAW
import { NO_PAYLOAD, type Header } from '../../transport/frame.js';
import { protocolError, type Place, type SendWaiter } from '../../transport/transport.js';
import { UcxError } from '../../ucs/errors.js';
import { Status } from '../../ucs/status.js';
import type { Connection } from './connection.js';
import { EVENTS } from '../flags.js';
import { FrameKind, frameFor, type FrameHandlers } from './protocol.js';

/** Room for exactly the data of an offer, and whom to tell when it is full. */
export type Download = Place & SendWaiter;

export function pull(connection: Connection, id: number, download: Download): void {
  const { link, downloads } = connection;
  if (link.error) return download.settle(connection.watched ? withdrawn(link.error) : link.error);
  if (downloads.has(id)) {
    link.closed(protocolError('it made two offers with one id'));
    return download.settle(link.error);
  }
  downloads.set(id, download);
  link.send(frameFor(FrameKind.PULL, id), NO_PAYLOAD);
}

function withdrawn(cause?: UcxError): UcxError {
  const problem = cause ? `is gone: ${cause.message}` : 'has cancelled it';
  return new UcxError(Status.CANCELED, `the message's sender ${problem}`, cause && { cause });
}

function downloadFor(connection: Connection, { id, length }: Header): Download {
  const download = connection.downloads.get(id);
  if (download?.room.length !== length) throw protocolError('it sent data that was not asked for');
  return download;
}

export const rendezvousHandlers: FrameHandlers = {
  [FrameKind.PULL]: {
    events: 0,
    receive(connection, { id }) {
      const { link, unanswered } = connection;
      const request = unanswered.get(id);
      if (request === undefined) {
        link.send(frameFor(FrameKind.WITHDRAW, id), NO_PAYLOAD);
      } else {
        if (!request.isOffer) throw protocolError('it pulled what was no offer');
        connection.answered(id);
        // The data is new work for a flush, even if an earlier one covered the offer.
        request.endpoint.started++;
        request.dataFrame = frameFor(FrameKind.DATA, id);
        if (link.send(request.dataFrame, request.data, request)) request.settle();
      }
    },
  },

  [FrameKind.DATA]: {
    events: EVENTS.rx | EVENTS.tagRecv,
    placeFor: downloadFor,
    receive(connection, header, payload) {
      const download = downloadFor(connection, header);
      if (payload !== download.room) download.room.set(payload);
      connection.downloads.delete(header.id);
      download.settle();
    },
  },

  [FrameKind.WITHDRAW]: {
    events: EVENTS.rx | EVENTS.tagRecv,
    receive(connection, { id }) {
      connection.worker.tags.withdraw(connection, id);
      const download = connection.downloads.get(id);
      connection.downloads.delete(id);
      download?.settle(withdrawn());
    },
  },
};
