import { UcxError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';
import type { Header } from './frame.js';

export interface SocketAddress {
  readonly host: string;
  readonly port: number;
}

/** Where to dial, and perhaps from where. */
export interface Route extends SocketAddress {
  readonly from?: SocketAddress;
}

/** Room for exactly one payload. Its owner may swap it for other room as the bytes arrive. */
export interface Place {
  readonly room: Uint8Array;
}

/** Takes the frames of one channel. If a method throws, the channel ends with that error. */
export interface FrameSink {
  /**
   * A payload is about to arrive in pieces. Returning a place has it put straight there;
   * otherwise the channel gathers it, and asks again with each further piece.
   */
  placeFor(header: Header, firstSight: boolean): Place | undefined;
  /** Unless it is the room from `placeFor`, the payload is only lent until this returns. */
  receive(header: Header, payload: Uint8Array): void;
  /** The channel may have fewer frames unsent. */
  drained?(): void;
  /** The other side ended the channel, or it broke. Nothing follows. */
  closed(error: UcxError): void;
}

export interface SendWaiter {
  settle(error?: UcxError): void;
}

/** Ordered frames in both directions. No method calls back before it returns, except `poll`. */
export interface Channel {
  sink: FrameSink;
  /** Undefined until connected. */
  readonly localAddress: SocketAddress | undefined;
  readonly remoteAddress: SocketAddress | undefined;
  /** Grows with every byte that arrives, so it shows life in the middle of a long frame. */
  readonly bytesReceived: number;
  /** How many of the latest frames have not wholly left this process. */
  readonly unsent: number;
  /** True if the frame has left. Until it has, or until `release`, the payload is in use. */
  send(header: Header, payload: Uint8Array): boolean;
  /** What is unsent of this frame will go from a copy. */
  release(header: Header): void;
  /** Whether `poll` could find anything just now. */
  readonly pollable: boolean;
  /** Sends and delivers what it can without the event loop. False if `looks` tries find nothing. */
  poll(looks?: number): boolean;
  /** Calls back after one turn of the event loop, with no sleep. Only where polling pays. */
  afterTurn?(callback: () => void): void;
  /**
   * Ends the channel after what was sent, less what is unsent if it is `discarding`. It gives a
   * promise if that takes time.
   */
  close(discarding?: boolean): Promise<void> | undefined;
  /** Ends the channel at once. The sink hears no more. */
  destroy(): void;
}

export interface Acceptor {
  readonly address: SocketAddress;
  /** Stops accepting. The channels already accepted stay open. */
  close(): void;
}

export const TRANSPORT_NAMES = ['tcp', 'memory', 'ws'] as const;
export type TransportName = (typeof TRANSPORT_NAMES)[number];

export interface Transport {
  readonly name: TransportName;
  /** Frames may be sent at once. If nobody listens there, the sink is told NOT_CONNECTED. */
  dial(route: Route, sink: FrameSink): Channel;
  /** `accept` must set the channel's sink. Without an address, the transport picks one. */
  listen(address: SocketAddress | undefined, accept: (channel: Channel) => void): Promise<Acceptor>;
  /** A channel that receives what it sends, for a worker's messages to itself. */
  loopback(): Channel;
}

export const IGNORING_SINK: FrameSink = {
  placeFor: () => undefined,
  receive: () => undefined,
  closed: () => undefined,
};

export function protocolError(problem: string): UcxError {
  return new UcxError(Status.IO_ERROR, `the peer broke the protocol: ${problem}`);
}

/** As in UCX, a peer that vanishes between frames times out, and one in mid-frame resets. */
export function peerGone(midFrame: boolean): UcxError {
  return midFrame
    ? new UcxError(Status.CONNECTION_RESET, 'the connection ended in the middle of a transfer')
    : new UcxError(Status.ENDPOINT_TIMEOUT, 'the connection ended');
}

export const OUT_OF_DESCRIPTORS = 'run out of file descriptors; raise its `ulimit -n`';

export function closedOnThisSide(): UcxError {
  return new UcxError(Status.CANCELED, 'the connection was closed on this side');
}

export function nobodyListens({ host, port }: SocketAddress, detail = 'nobody listens'): UcxError {
  return new UcxError(Status.NOT_CONNECTED, `cannot connect to ${host}:${port}: ${detail}`);
}

/** What a channel ends with when its sink throws. */
export function sinkFailure(thrown: unknown): UcxError {
  if (thrown instanceof UcxError) return thrown;
  return new UcxError(Status.IO_ERROR, `a frame could not be handled: ${String(thrown)}`, {
    cause: thrown,
  });
}
