import { HEADER_BYTES, NO_PAYLOAD, PREAMBLE, readHeader, type Header } from './frame.js';
import { protocolError, type FrameSink, type Place } from './transport.js';

/** A gathering buffer up to this size is kept for the next frame. */
const KEPT_BYTES = 512 * 1024;

type State =
  | { readonly name: 'preamble' | 'header' }
  /** The payload goes to room that the sink gave. */
  | { readonly name: 'placing'; readonly header: Header; readonly place: Place }
  /** The payload collects here, in a buffer that grows only as bytes really arrive. */
  | { readonly name: 'gathering'; readonly header: Header };

const AT_HEADER: State = { name: 'header' };

/** Cuts a byte stream into frames, however it is split. Malformed input throws. */
export class FrameParser {
  bytesReceived = 0;
  private state: State = { name: 'preamble' };
  /** How much of the current state's bytes has arrived. */
  private filled = 0;
  private readonly headerBytes = new Uint8Array(HEADER_BYTES);
  private readonly headerView = new DataView(this.headerBytes.buffer);
  /** The last chunk, which is mostly the next one too. */
  private chunk = NO_PAYLOAD;
  private chunkView: DataView = this.headerView;
  private gathered = NO_PAYLOAD;

  /** The sink is looked up for each frame, since a frame may change it. */
  constructor(private readonly owner: { readonly sink: FrameSink }) {}

  get midFrame(): boolean {
    return this.filled > 0 || this.state.name === 'placing' || this.state.name === 'gathering';
  }

  /** Parses the first `end` bytes of `chunk`, which may be reused afterwards. */
  push(chunk: Uint8Array, end: number = chunk.length): void {
    this.bytesReceived += end;
    if (this.state.name === 'gathering') this.askAgainForPlace(this.state.header);
    if (chunk !== this.chunk) {
      this.chunk = chunk;
      this.chunkView = new DataView(chunk.buffer, chunk.byteOffset, chunk.length);
    }
    let at = 0;
    while (at < end) {
      const { state } = this;
      if (state === AT_HEADER && this.filled === 0 && end - at >= HEADER_BYTES) {
        at = this.beginPayload(readHeader(this.chunkView, at), chunk, at + HEADER_BYTES, end);
      } else if (state.name === 'placing') at += this.place(state.place.room, chunk, at, end);
      else if (state.name === 'gathering') at += this.gather(state.header, chunk, at, end);
      else if (state.name === 'header') at = this.gatherHeader(chunk, at, end);
      else this.checkPreamble(chunk[at++]);
    }
  }

  /** Where the next bytes belong, if a reader may put them there itself and call `placed`. */
  get room(): Uint8Array | undefined {
    return this.state.name === 'placing' ? this.state.place.room.subarray(this.filled) : undefined;
  }

  placed(count: number): void {
    this.bytesReceived += count;
    this.fill(count);
  }

  private fill(count: number): void {
    const { state } = this;
    this.filled += count;
    if (state.name === 'placing' && this.filled === state.header.length) {
      this.deliver(state.header, state.place.room);
    }
  }

  private checkPreamble(byte: number): void {
    if (byte !== PREAMBLE[this.filled++]) throw protocolError('it is not a ucg-emu worker');
    if (this.filled === PREAMBLE.length) this.enter(AT_HEADER);
  }

  private gatherHeader(chunk: Uint8Array, at: number, end: number): number {
    const next = Math.min(end, at + HEADER_BYTES - this.filled);
    this.headerBytes.set(chunk.subarray(at, next), this.filled);
    this.filled += next - at;
    if (this.filled < HEADER_BYTES) return next;
    this.filled = 0;
    return this.beginPayload(readHeader(this.headerView, 0), chunk, next, end);
  }

  private beginPayload(header: Header, chunk: Uint8Array, at: number, end: number): number {
    const { length } = header;
    if (length < 0 || header.size < 0) throw protocolError('a frame claims 2 GiB or more');
    if (length <= end - at) {
      this.owner.sink.receive(header, length === 0 ? NO_PAYLOAD : chunk.subarray(at, at + length));
      return at + length;
    }
    const place = this.owner.sink.placeFor(header, true);
    this.enter(place ? { name: 'placing', header, place } : { name: 'gathering', header });
    return at;
  }

  private askAgainForPlace(header: Header): void {
    const place = this.owner.sink.placeFor(header, false);
    if (place === undefined) return;
    place.room.set(this.gathered.subarray(0, this.filled));
    this.state = { name: 'placing', header, place };
  }

  private place(room: Uint8Array, chunk: Uint8Array, at: number, end: number): number {
    const count = Math.min(end - at, room.length - this.filled);
    room.set(chunk.subarray(at, at + count), this.filled);
    this.fill(count);
    return count;
  }

  private gather(header: Header, chunk: Uint8Array, at: number, end: number): number {
    const count = Math.min(end - at, header.length - this.filled);
    const needed = this.filled + count;
    if (needed > this.gathered.length) {
      const larger = new Uint8Array(Math.min(2 * needed, header.length));
      larger.set(this.gathered.subarray(0, this.filled));
      this.gathered = larger;
    }
    this.gathered.set(chunk.subarray(at, at + count), this.filled);
    this.filled = needed;
    if (needed === header.length) {
      const payload = this.gathered.subarray(0, needed);
      if (this.gathered.length > KEPT_BYTES) this.gathered = NO_PAYLOAD;
      this.deliver(header, payload);
    }
    return count;
  }

  private deliver(header: Header, payload: Uint8Array): void {
    this.enter(AT_HEADER);
    this.owner.sink.receive(header, payload);
  }

  private enter(state: State): void {
    this.state = state;
    this.filled = 0;
  }
}
