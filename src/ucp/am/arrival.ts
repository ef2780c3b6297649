import { protocolError } from '../../transport/transport.js';
import { Status } from '../../ucs/status.js';
import { runUserCallback } from '../../ucs/user-callback.js';
import { EVENTS } from '../flags.js';
import { FlowId } from '../wire/flow.js';
import { FrameKind, type FrameHandler, type FrameHandlers } from '../wire/protocol.js';
import { ActiveMessage } from './active-message.js';

/** An async handler is done when its promise is. What it throws is an uncaught error. */
export type ActiveMessageHandler = (message: ActiveMessage) => unknown;

function run(handler: ActiveMessageHandler, message: ActiveMessage): void {
  const done = (): void => {
    if (!message.held) message.release();
  };
  const failed = (error: unknown): never => {
    message.release(Status.IO_ERROR);
    throw error;
  };
  try {
    const outcome = handler(message);
    if (outcome instanceof Promise) void outcome.then(done, failed);
    else done();
  } catch (error) {
    failed(error);
  }
}

const arrival: FrameHandler = {
  events: EVENTS.rx,
  receive(connection, header, payload) {
    const { high: id, stamp: headerLength } = header;
    if (headerLength < 0 || headerLength > payload.length) {
      throw protocolError("an active message's header is longer than the message");
    }
    connection.flow(FlowId.ACTIVE_MESSAGES).admit(payload.length);
    const message = new ActiveMessage(connection, header, payload);
    const { amHandlers, context } = connection.worker;
    const handler = amHandlers.get(id);
    if (handler) return runUserCallback(() => run(handler, message));
    context.logger.log(message.data ? 'warn' : 'error', `active message ${id} has no handler`);
    message.release(Status.INVALID_PARAM);
  },
};

export const activeMessageHandlers: FrameHandlers = {
  [FrameKind.AM_EAGER]: arrival,
  [FrameKind.AM_OFFER]: arrival,
};
