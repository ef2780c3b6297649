// The first frame each way. The dialler says hello; the other side welcomes or refuses it.
import { UcxError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';
import { fromUtf8, toUtf8 } from '../ucs/utf8.js';
import { Header, NO_PAYLOAD } from './frame.js';
import type { Link } from './link.js';
import {
  IGNORING_SINK,
  protocolError,
  type Channel,
  type FrameSink,
  type Route,
  type Transport,
} from './transport.js';

export const PROTOCOL_VERSION = 2;

/** Frame kinds from here up belong to the handshake. */
export const HELLO = 0xf0;
const WELCOME = 0xf1;
const REFUSAL = 0xf2;

const MAX_HANDSHAKE_BYTES = 4096;
const HELLO_TIMEOUT_MS = 5000;

/** Shows a peer that is in this process. It is unique, but no secret. */
const PROCESS_ID = `${Math.random()}${Math.random()}`;

/** The dialler's fields, each of them text. */
export type Hello = Readonly<Partial<Record<string, string>>>;

/** A sink for one short frame. It refuses a long one on sight. */
function firstFrame(receive: FrameSink['receive'], closed: FrameSink['closed']): FrameSink {
  const checkLength = ({ length }: Header): undefined => {
    if (length > MAX_HANDSHAKE_BYTES) throw protocolError('its handshake is too long');
  };
  return {
    placeFor: checkLength,
    receive(header, payload): void {
      checkLength(header);
      receive(header, payload);
    },
    closed,
  };
}

/** Dials and says hello. If we are welcome, the channel is attached to the link. */
export function greet(
  transport: Transport,
  address: Route,
  hello: Hello,
  link: Pick<Link, 'attach'>,
  answered: (error?: UcxError) => void,
): Channel {
  const sink = firstFrame(({ kind, code }, payload) => {
    if (kind === WELCOME) {
      answered();
      return link.attach(channel, code === 1);
    }
    if (kind !== REFUSAL) throw protocolError('it did not answer the handshake');
    const reason = fromUtf8(payload);
    const status = code === Status.NOT_CONNECTED ? code : Status.REJECTED;
    throw new UcxError(status, `${address.host}:${address.port} refused: ${reason}`);
  }, answered);
  const channel = transport.dial(address, sink);
  const header = new Header(HELLO);
  header.code = PROTOCOL_VERSION;
  channel.send(header, toUtf8(JSON.stringify({ ...hello, process: PROCESS_ID })));
  return channel;
}

function parseHello(payload: Uint8Array): Hello {
  try {
    const hello = JSON.parse(fromUtf8(payload)) as Hello;
    if (Object.values(hello).every((field) => typeof field === 'string')) return hello;
  } catch {
    // Reported below, like any other malformed hello.
  }
  throw protocolError('its hello is malformed');
}

/** Answers a hello, and attaches the channel to the link. */
export function welcome(channel: Channel, hello: Hello, link: Link): void {
  const local = hello.process === PROCESS_ID;
  const header = new Header(WELCOME);
  header.code = Number(local);
  channel.send(header, NO_PAYLOAD);
  link.attach(channel, local);
}

/** Holds accepted channels until they are welcomed or refused, and drops strangers. */
export class Lobby {
  private readonly guests = new Map<Channel, ReturnType<typeof setTimeout> | undefined>();

  /**
   * @param onHello must see to it that the channel is later released or refused
   * @param isPatient for callers that are all our own workers, which say hello as they dial
   */
  constructor(
    private readonly onHello: (channel: Channel, hello: Hello) => void,
    private readonly isPatient = false,
  ) {}

  admit(channel: Channel): void {
    const drop = (): void => {
      this.release(channel);
      channel.destroy();
    };
    const silence = this.isPatient ? undefined : setTimeout(drop, HELLO_TIMEOUT_MS);
    this.guests.set(channel, silence);
    channel.sink = firstFrame(({ kind, code }, payload) => {
      if (kind !== HELLO) throw protocolError('it did not say hello');
      clearTimeout(silence);
      channel.sink = firstFrame(drop, drop);
      if (code === PROTOCOL_VERSION) this.onHello(channel, parseHello(payload));
      else this.refuse(channel, `it speaks protocol version ${PROTOCOL_VERSION}, not ${code}`);
    }, drop);
  }

  /** Hands a channel over to the caller. False if it has gone in the meantime. */
  release(channel: Channel): boolean {
    clearTimeout(this.guests.get(channel));
    return this.guests.delete(channel);
  }

  refuse(channel: Channel, reason: string, status: Status = Status.REJECTED): void {
    if (!this.release(channel)) return;
    const header = new Header(REFUSAL);
    header.code = status;
    channel.send(header, toUtf8(reason));
    channel.sink = IGNORING_SINK;
    void channel.close();
  }

  close(): void {
    for (const channel of this.guests.keys()) {
      this.release(channel);
      channel.destroy();
    }
  }
}
