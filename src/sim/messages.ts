import { MAIN_STRAND, MOST_SIDE_BY_SIDE } from '../ucg/strands.js';

/** A record of 32 bytes: two doubles, three 32-bit integers, two single bytes and a pair. */
const RECORD_BYTES = 32;
const [SIZE, TIME] = [0, 1];
const [SOURCE, DESTINATION, DEPTH] = [4, 5, 6];
const [ROUTE, MARKS] = [28, 29];
const STRAND = 15;

/** The network's marks. Of a rendezvous that is `HALF_POSTED`, one side waits for the other. */
export const [RENDEZVOUS, PUNCTUAL, HALF_POSTED] = [1, 2, 4];
/** The processors' marks. */
export const [SENT, ARRIVED, SEND_AWAITED, RECV_AWAITED] = [8, 16, 32, 64];

/** More than the highest strand number. */
export const STRANDS = (MOST_SIDE_BY_SIDE + 1) ** 2;

/** One number for a strand of a rank, or of a pair of ranks. */
export function withStrand(rank: number, strand: number): number {
  return rank * STRANDS + strand;
}

/**
 * Every message of a run, numbered from 0. Tens of millions of objects would not fit in the
 * JavaScript heap, and an array for each field would cost a cache miss for each field.
 */
export class Messages {
  count = 0;
  private bytes: Uint8Array;
  private pairs: Uint16Array;
  private integers: Int32Array;
  private doubles: Float64Array;

  constructor(capacity: number) {
    this.bytes = new Uint8Array(capacity * RECORD_BYTES);
    this.pairs = new Uint16Array(this.bytes.buffer);
    this.integers = new Int32Array(this.bytes.buffer);
    this.doubles = new Float64Array(this.bytes.buffer);
  }

  /** Gives the number of a new record. */
  add(): number {
    if (this.count * RECORD_BYTES === this.bytes.length) this.grow();
    return this.count++;
  }

  /** @param level an index of `LEVELS` */
  describe(
    message: number,
    source: number,
    destination: number,
    size: number,
    level: number,
    strand = MAIN_STRAND,
  ): void {
    this.doubles[4 * message + SIZE] = size;
    this.integers[8 * message + SOURCE] = source;
    this.integers[8 * message + DESTINATION] = destination;
    this.pairs[16 * message + STRAND] = strand;
    this.bytes[32 * message + ROUTE] = level;
    this.bytes[32 * message + MARKS] = 0;
  }

  size(message: number): number {
    return this.doubles[4 * message + SIZE];
  }

  source(message: number): number {
    return this.integers[8 * message + SOURCE];
  }

  destination(message: number): number {
    return this.integers[8 * message + DESTINATION];
  }

  strand(message: number): number {
    return this.pairs[16 * message + STRAND];
  }

  /** One of the fabric's routes. Until the network has prepared the message, its level. */
  route(message: number): number {
    return this.bytes[32 * message + ROUTE];
  }

  setRoute(message: number, route: number): void {
    this.bytes[32 * message + ROUTE] = route;
  }

  /** Until a rendezvous starts, when its first side was posted; at the end, when it arrived. */
  time(message: number): number {
    return this.doubles[4 * message + TIME];
  }

  setTime(message: number, timeUs: number): void {
    this.doubles[4 * message + TIME] = timeUs;
  }

  /** How many communication steps lead up to it, its own included. */
  depth(message: number): number {
    return this.integers[8 * message + DEPTH];
  }

  setDepth(message: number, depth: number): void {
    this.integers[8 * message + DEPTH] = depth;
  }

  /** Whether it has been marked with a bit. */
  is(message: number, bit: number): boolean {
    return (this.bytes[32 * message + MARKS] & bit) !== 0;
  }

  mark(message: number, bit: number): void {
    this.bytes[32 * message + MARKS] |= bit;
  }

  private grow(): void {
    const larger = new Messages(Math.ceil(1.5 * this.count));
    larger.bytes.set(this.bytes);
    ({ bytes: this.bytes, pairs: this.pairs } = larger);
    ({ integers: this.integers, doubles: this.doubles } = larger);
  }
}
