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
/** Buffers of one length are summed whole this often, or up to this many bytes; then sampled. */
const WHOLE_SENDS = 4;
const WHOLE_BYTES = 2 ** 18;
const SAMPLES = 16;

const NEVER_AWAITED =
  'it was never awaited, so the program went on without it; put await before it, or keep its promise and await that later';
const NOT_YET_AWAITED = 'it had not been awaited when the rank failed; is an await missing?';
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
  private readonly sendsByLength = new Map<number, number>();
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
    this.unawaited.add(call);
    whenAwaited(promise, () => this.unawaited.delete(call));
    return promise;
  }

  /** The program is over, so what it has not awaited by now it never will. */
  conclude(failed = false): void {
    for (const call of this.unawaited) this.warn(call, failed ? NOT_YET_AWAITED : NEVER_AWAITED);
    this.unawaited.clear();
  }

  warn({ name, origin }: ProgramCall, problem: string): void {
    const mistake = { rank: this.rank, call: name, problem, line: lineAt(origin) };
    if (this.placesWarned.has(placeOf(mistake))) return;
    this.placesWarned.add(placeOf(mistake));
    this.report(mistake);
  }

  /** Gives the function to call when the call has ended well. */
  private reserve(call: ProgramCall, claim: Claim): () => void {
    if (this.pending.size > 0) this.checkOverlap(call, claim);
    if (this.pending.size < MOST_PENDING) this.pending.set(call, claim);
    const sent = claim.reads?.overlaps(claim.writes) ? undefined : claim.reads;
    const samples = sent && this.samplesFor(sent);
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

  private samplesFor({ bytes }: Footprint): number {
    if (this.watchesAll) return Infinity;
    const sends = (this.sendsByLength.get(bytes) ?? 0) + 1;
    this.sendsByLength.set(bytes, sends);
    return sends <= WHOLE_SENDS || sends * bytes <= WHOLE_BYTES ? Infinity : SAMPLES;
  }
}
