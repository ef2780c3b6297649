import type { Readable, Writable } from 'node:stream';

export interface Typed {
  readonly type: string;
}

/** Calls `onLine` with each complete line that arrives. */
export function onLines(stream: Readable, onLine: (line: string) => void): void {
  let unfinished = '';
  stream.setEncoding('utf8').on('data', (text: string) => {
    const lines = text.split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    for (const line of lines) onLine(line);
  });
}

/** Calls `onMessage` with each line that is a JSON object with a `type`, and skips the rest. */
export function onJsonLines<Message extends Typed>(
  stream: Readable,
  onMessage: (message: Message) => void,
): void {
  onLines(stream, (line) => {
    let message: Message | null;
    try {
      message = JSON.parse(line) as Message | null;
    } catch {
      return;
    }
    if (typeof message?.type === 'string') onMessage(message);
  });
}

export function sendJsonLine<Message extends Typed>(stream: Writable, message: Message): void {
  if (stream.writable) stream.write(`${JSON.stringify(message)}\n`);
}
