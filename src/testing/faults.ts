import { checkOptions, checkRank } from '../mpi/arguments.js';
import { clearTimeout, setTimeout } from '../mpi/real-timers.js';
import type { Runtime } from '../mpi/runtime.js';
import type { Link } from '../transport/link.js';
import type { FrameSink } from '../transport/transport.js';
import { checkInteger } from '../ucg/cluster.js';
import { FrameKind } from '../ucp/wire/protocol.js';
import { UcxError, UsageError } from '../ucs/errors.js';
import { LONGEST_TIMER_MS } from '../ucs/settings.js';
import { Status } from '../ucs/status.js';
import type { InProcessJob } from './in-process-job.js';

type Pair = readonly [from: number, to: number];

export type Fault =
  /** Kills a rank as it comes to one of its steps, which count from 0. */
  | { readonly kill: number; readonly atStep?: number }
  /** Holds back everything that goes from one rank to another. */
  | { readonly delay: Pair; readonly ms: number }
  /** Breaks the connection of two ranks, once it has carried so many messages, both ways in all. */
  | { readonly cut: Pair; readonly afterMessages?: number };

const FORMS = '{ kill: 2, atStep: 3 }, { delay: [0, 1], ms: 20 } or { cut: [0, 1] }';

function checkPair(name: string, pair: Pair, size: number): void {
  if (!Array.isArray(pair) || pair.length !== 2 || pair[0] === pair[1]) {
    throw new UsageError(`${name} takes two different ranks, as in { ${name}: [0, 1] }`);
  }
  for (const rank of pair) checkRank(`${name}: rank`, rank, size);
}

export function checkFaults(faults: readonly Fault[] = [], size: number): void {
  if (!Array.isArray(faults)) throw new UsageError(`faults must be a list, of such as ${FORMS}`);
  for (const fault of faults.map(Object) as Fault[]) {
    if ('kill' in fault) {
      checkOptions(fault, ['kill', 'atStep']);
      checkRank('kill: rank', fault.kill, size);
      checkInteger('atStep', fault.atStep ?? 0, 0);
    } else if ('delay' in fault) {
      checkOptions(fault, ['delay', 'ms']);
      checkPair('delay', fault.delay, size);
      checkInteger("a delay's ms", fault.ms, 0);
    } else if ('cut' in fault) {
      checkOptions(fault, ['cut', 'afterMessages']);
      checkPair('cut', fault.cut, size);
      checkInteger('afterMessages', fault.afterMessages ?? 0, 0);
    } else {
      throw new UsageError(`${JSON.stringify(fault)} is no fault; write ${FORMS}`);
    }
  }
}

/** There are two if collectives have a worker of their own. */
function linksTo(runtime: Runtime, peer: number): Link[] {
  const allPeers = new Set([runtime.peers, runtime.world.peers]);
  return [...allPeers].map((peers) => peers.endpoint(peer).connection.link);
}

/** Puts `receive` between a link and UCP, which gets a frame only through `deliver`. */
function intercept(link: Link, receive: (kind: number, deliver: () => void) => void): void {
  const { sink } = link;
  link.sink = {
    placeFor: () => undefined,
    closed: (error) => sink.closed(error),
    receive(header, lent) {
      const payload = new Uint8Array(lent);
      // Until it is delivered, the frame is still on its way.
      link.received--;
      receive(header.kind, () => {
        link.received++;
        if (link.error === undefined) sink.receive(header, payload);
      });
    },
  } satisfies FrameSink;
}

/** Makes things go wrong in one run. */
export class Faults {
  private readonly unused = new Set<Fault>();
  private readonly timers = new Set<ReturnType<typeof setTimeout>>();

  constructor(private readonly job: InProcessJob) {}

  inject(fault: Fault): void {
    this.unused.add(fault);
    const strike = (): void => void this.unused.delete(fault);
    if ('kill' in fault) this.kill(fault.kill, fault.atStep ?? 0, strike);
    else if ('delay' in fault) this.delay(fault.delay, fault.ms, strike);
    else this.cut(fault.cut, fault.afterMessages ?? 0, strike);
  }

  warnOfUnused(): void {
    for (const fault of this.unused) {
      this.job.warn(`the run never came to the fault ${JSON.stringify(fault)}`);
    }
  }

  stop(): void {
    for (const timer of this.timers) clearTimeout(timer);
  }

  private kill(rank: number, atStep: number, strike: () => void): void {
    const runtime = this.job.runtimes[rank];
    let steps = 0;
    const step = (): void => {
      if (steps++ !== atStep) return;
      strike();
      const error = new UcxError(Status.CANCELED, `it was killed at step ${atStep}`);
      this.job.kill(rank, error);
      throw error;
    };
    runtime.messageObservers.push(step);
    runtime.engine.observers.push({
      stepping: (_, next) => ('kind' in next && next.kind === 'phase') || step(),
    });
  }

  private delay([from, to]: Pair, ms: number, strike: () => void): void {
    const office = this.job.setup.simulation?.office;
    office?.delay(from, to, 1000 * ms);
    for (const link of linksTo(this.job.runtimes[to], from)) {
      intercept(link, (_, deliver) => {
        strike();
        if (office) return deliver();
        const timer = setTimeout(
          () => {
            this.timers.delete(timer);
            deliver();
          },
          Math.min(ms, LONGEST_TIMER_MS),
        );
        this.timers.add(timer);
      });
    }
  }

  private cut([a, b]: Pair, afterMessages: number, strike: () => void): void {
    const { runtimes } = this.job;
    const links = [...linksTo(runtimes[a], b), ...linksTo(runtimes[b], a)];
    let messages = 0;
    const receive = (kind: number, deliver: () => void): void => {
      const isMessage = kind === FrameKind.TAG_EAGER || kind === FrameKind.TAG_OFFER;
      if (!isMessage || messages++ < afterMessages) return deliver();
      strike();
      const error = new UcxError(Status.CONNECTION_RESET, 'the link was cut');
      for (const link of links) link.closed(error);
    };
    for (const link of links) intercept(link, receive);
  }
}
