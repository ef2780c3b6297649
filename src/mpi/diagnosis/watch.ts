import type { ProgramCall } from '../program-call.js';
import { whenAwaited } from './awaited.js';
import { lineAt } from './call-site.js';
import type { Claim, Footprint } from './footprint.js';
import { placeOf, type Mistake } from './mistake.js';
import { at } from './words.js';

/** Beginners' mistakes show early, and a long run should pay nothing. */
const CALLS_WATCHED = 400;
/** Each new call is compared with the pending ones, so their number is bounded. */
const MOST_PENDING = 1000;
/** Buffers are summed whole up to so many bytes, then so often for each place, and then sampled. */
const WHOLE_BYTES = 2 ** 18;
const WHOLE_SENDS = 4;
const SAMPLES = 16;

const NEVER_AWAITED =
  'it was never awaited, so the program went on without it; put await before it, or keep its promise and await that later';
const NOT_YET_AWAITED = 'it had not been awaited when the rank failed; is an await missing?';
const NOT_AWAITED_SO_FAR = 'it has not been awaited; is an await missing?';
const CHANGED =
  'its send buffer changed while it was pending, so other data may arrive; await it before changing the buffer, or send a copy';

function conflict(a: Claim, b: Claim): boolean {
  if (a.signal?.aborted || b.signal?.aborted) return false;
  return Boolean(
    a.writes?.overlaps(b.writes) || a.writes?.overlaps(b.reads) || b.writes?.overlaps(a.reads),
  );
}

/** Watches one rank's calls for the mistakes that would otherwise pass in silence. */
export class Watch {
  /** Whether the next call will be watched. */
  isOn = true;
  private calls = 0;
  private readonly unawaited = new Set<ProgramCall>();
  private readonly pending = new Map<ProgramCall, Claim>();
  /** Calls that share memory, so that a change to what they send is no news. */
  private readonly entangled = new WeakSet<ProgramCall>();
  private bytesSent = 0;
  private readonly sendsByPlace = new Map<string, number>();
  private readonly placesWarned = new Set<string>();

  constructor(
    private readonly rank: number,
    private readonly watchesAll: boolean,
    private readonly report: (mistake: Mistake) => void,
  ) {}

  /** Gives the promise for the program. A call is pending until that settles. */
  follow<Result>(call: ProgramCall, outcome: Promise<Result>): Promise<Result> {
    this.isOn = this.watchesAll || ++this.calls < CALLS_WATCHED;
    const release = call.claim && this.reserve(call, call.claim);
    const promise = outcome.then(
      (result) => {
        release?.();
        return result;
      },
      (error: unknown) => {
        // A rejection that nobody handles speaks for itself.
        this.unawaited.delete(call);
        this.pending.delete(call);
        throw error;
      },
    );
    // The call is remembered for longer than its buffers should be.
    call.claim = undefined;
    return this.expectAwait(call, promise);
  }

  /** Warns in the end, unless the program does something with the promise. */
  expectAwait<Result>(call: ProgramCall, promise: Promise<Result>): Promise<Result> {
    this.unawaited.add(call);
    whenAwaited(promise, () => this.unawaited.delete(call));
    return promise;
  }

  /** The program is over, so what it has not awaited by now it never will. */
  conclude(failed = false): void {
    for (const call of this.unawaited) this.warn(call, failed ? NOT_YET_AWAITED : NEVER_AWAITED);
    this.unawaited.clear();
  }

  /** For a job that stands still, and so will never conclude. */
  unawaitedSoFar(isSuspect: (call: ProgramCall) => boolean): Mistake[] {
    const suspects = [...this.unawaited].filter(isSuspect).slice(0, CALLS_WATCHED);
    const mistakes = suspects.map((call) => this.mistakeOf(call, NOT_AWAITED_SO_FAR));
    return [...new Map(mistakes.map((mistake) => [placeOf(mistake), mistake])).values()];
  }

  warn(call: ProgramCall, problem: string): void {
    const mistake = this.mistakeOf(call, problem);
    if (this.placesWarned.has(placeOf(mistake))) return;
    this.placesWarned.add(placeOf(mistake));
    this.report(mistake);
  }

  private mistakeOf({ name, origin }: ProgramCall, problem: string): Mistake {
    return { rank: this.rank, call: name, problem, line: lineAt(origin) };
  }

  /** Gives the function to call when the call has ended well. */
  private reserve(call: ProgramCall, claim: Claim): () => void {
    if (this.pending.size > 0) this.checkOverlap(call, claim);
    if (this.pending.size < MOST_PENDING) this.pending.set(call, claim);
    const sent = claim.reads?.overlaps(claim.writes) ? undefined : claim.reads;
    const samples = sent && this.samplesFor(call, sent);
    const before = sent?.checksum(samples);
    return () => {
      this.pending.delete(call);
      const hasChanged = (sent?.checksum(samples) ?? before) !== before;
      if (hasChanged && !this.entangled.has(call)) this.warn(call, CHANGED);
    };
  }

  private checkOverlap(call: ProgramCall, claim: Claim): void {
    for (const [other, claimed] of this.pending) {
      if (!conflict(claim, claimed)) continue;
      this.entangled.add(call).add(other);
      const problem = `its buffer overlaps that of the ${other.name}${at(lineAt(other.origin))}, which is still pending`;
      return this.warn(call, `${problem}; await that first, or give each call a buffer of its own`);
    }
  }

  private samplesFor({ origin }: ProgramCall, { bytes }: Footprint): number {
    this.bytesSent += bytes;
    if (this.watchesAll || this.bytesSent <= WHOLE_BYTES) return Infinity;
    const place = `${bytes} ${origin?.stack}`;
    const sends = (this.sendsByPlace.get(place) ?? 0) + 1;
    this.sendsByPlace.set(place, sends);
    return sends <= WHOLE_SENDS ? Infinity : SAMPLES;
  }
}
