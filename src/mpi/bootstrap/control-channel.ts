import { fstatSync } from 'node:fs';
import { Socket } from 'node:net';
import { UsageError } from '../../ucs/errors.js';
import type { Environment } from '../../ucs/settings.js';
import { onJsonLines, sendJsonLine, type Typed } from './lines.js';

/** The socket that a launcher handed down, whose descriptor `variable` holds. */
export function inheritedSocket(env: Environment, variable: string): Socket {
  const fd = Number(env[variable]);
  try {
    if (process.platform === 'win32' || fstatSync(fd).isSocket()) return new Socket({ fd });
  } catch {
    // It is closed, which has the same cause as being something else.
  }
  throw new UsageError(
    `${variable}=${fd} does not lead to the launcher: a wrapper such as npx or tsx stands ` +
      'between it and this rank; have the launcher start the program itself',
  );
}

/** Lines of JSON both ways. It holds the process open only while an answer is awaited. */
export class ControlChannel {
  private readonly listeners = new Map<string, (message: never) => void>();

  constructor(
    private readonly socket: Socket,
    onClosed: () => void,
  ) {
    socket
      .unref()
      .on('error', () => undefined)
      .on('close', onClosed);
    onJsonLines(socket, (message) => this.listeners.get(message.type)?.(message as never));
  }

  /** Sets the one listener for a type of message. Other types are skipped. */
  on<Message extends Typed>(type: Message['type'], listener: (message: Message) => void): void {
    this.listeners.set(type, listener);
  }

  send<Message extends Typed>(message: Message): void {
    sendJsonLine(this.socket, message);
  }

  /** Sends a message, and waits for the next one of `answerType`. */
  async ask<Answer extends Typed>(question: Typed, answerType: Answer['type']): Promise<Answer> {
    this.socket.ref();
    this.send(question);
    const answer = await new Promise<Answer>((resolve) => this.on(answerType, resolve));
    this.socket.unref();
    return answer;
  }
}
