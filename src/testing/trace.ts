import type { Runtime } from '../mpi/runtime.js';
import type { Collective } from '../ucg/collectives.js';
import { bitsOf } from '../ucp/tag/tag.js';

/** Ranks are those of the whole job, whichever communicator was used. */
export interface TracedMessage {
  readonly src: number;
  readonly dst: number;
  readonly bytes: number;
  /** The 64-bit UCP tag, in hexadecimal. */
  readonly tag: string;
  /** On a platform: when it was posted. */
  readonly timeUs?: number;
}

export interface TracedCollective {
  readonly rank: number;
  readonly collective: Collective;
  /** The id of the algorithm that ran. The basic component's is 0. */
  readonly algorithm: number;
  readonly algorithmName: string;
  /** On a platform: when it was started. */
  readonly timeUs?: number;
}

export interface Trace {
  /** The program's tagged sends, in the order posted. */
  readonly messages: TracedMessage[];
  /** Each rank's collective calls, in the order started. */
  readonly collectives: TracedCollective[];
}

export function recordInto(trace: Trace, runtime: Runtime, clock?: { timeUs: number }): void {
  const { rank } = runtime.bootstrap;
  const when = (): object | undefined => clock && { timeUs: clock.timeUs };
  for (const worker of runtime.workers) {
    worker.tags.observers.push({
      sending(endpoint, bits, { data }) {
        const tag = `0x${bitsOf(bits).toString(16)}`;
        trace.messages.push({
          src: rank,
          dst: endpoint.userData as number,
          bytes: data.length,
          tag,
          ...when(),
        });
      },
    });
  }
  runtime.engine.observers.push({
    started({ plan }) {
      const { collective, id, name } = plan.choice.algorithm;
      trace.collectives.push({ rank, collective, algorithm: id, algorithmName: name, ...when() });
    },
  });
}
