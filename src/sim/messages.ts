/** A record of 32 bytes: two doubles, three 32-bit integers and two single bytes. */
const RECORD_BYTES = 32;
const [SIZE, TIME] = [0, 1];
const [SOURCE, DESTINATION, DEPTH] = [4, 5, 6];
const [LEVEL, STATE] = [28, 29];

/**
 * Every message of a run, numbered from 0. Tens of millions of objects would not fit in the
 * JavaScript heap, and an array for each field would cost a cache miss for each field.
 */
export class Messages {
  count = 0;
  private bytes: Uint8Array;
  private integers: Int32Array;
  private doubles: Float64Array;

  constructor(capacity: number) {
    this.bytes = new Uint8Array(capacity * RECORD_BYTES);
    this.integers = new Int32Array(this.bytes.buffer);
    this.doubles = new Float64Array(this.bytes.buffer);
  }

  /** @param level an index of `LEVELS` */
  add(source: number, destination: number, size: number, level: number): number {
    if (this.count * RECORD_BYTES === this.bytes.length) this.grow();
    const message = this.count++;
    this.doubles[4 * message + SIZE] = size;
    this.integers[8 * message + SOURCE] = source;
    this.integers[8 * message + DESTINATION] = destination;
    this.bytes[32 * message + LEVEL] = level;
    return message;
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

  level(message: number): number {
    return this.bytes[32 * message + LEVEL];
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
    return (this.bytes[32 * message + STATE] & bit) !== 0;
  }

  mark(message: number, bit: number): void {
    this.bytes[32 * message + STATE] |= bit;
  }

  private grow(): void {
    const larger = new Messages(Math.ceil(1.5 * this.count));
    larger.bytes.set(this.bytes);
    ({ bytes: this.bytes, integers: this.integers, doubles: this.doubles } = larger);
  }
}
