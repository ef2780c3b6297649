// What a rank says about itself when it is asked. All of it travels as JSON, and a rank's number
// is the one that it has in the whole job.
import type { Collective } from '../../ucg/collectives.js';
import type { Mistake } from './mistake.js';

/** A rank lists no more of its unreceived messages than this. */
export const MOST_UNRECEIVED = 1000;

/** A request that only another rank can end. */
export interface Wait {
  /** The call that the program made. */
  readonly call: string;
  readonly action: 'send' | 'receive' | 'probe';
  /** Left out, any of `among` will do; if that is left out too, any rank. */
  readonly peer?: number;
  readonly among?: readonly number[];
  readonly tag?: number;
  readonly groupId: number;
  /** For a collective, which of the group's calls it is, from 0. */
  readonly index?: number;
  /** Or which of the group's persistent collectives, from 0. */
  readonly prepared?: number;
  /** It has an `AbortSignal`, whose timer would show nowhere else. */
  readonly cancellable?: boolean;
  readonly line?: string;
}

/** A message that has arrived, and that no call has taken. */
export interface UnreceivedMessage {
  readonly src: number;
  readonly dst: number;
  readonly bytes: number;
  /** Left out for a message of a collective. */
  readonly tag?: number;
}

/** A collective call, or several equal ones in a row. Counts are in elements. */
export interface CallRecord {
  readonly first: number;
  readonly repeats: number;
  readonly stamp: number;
  readonly name: string;
  readonly collective: Collective;
  readonly type: string;
  readonly count: number;
  readonly counts?: readonly number[];
  readonly sendCounts?: readonly number[];
  readonly operation?: string;
  readonly root: number;
  readonly algorithm: string;
  readonly chosenBy: string;
  readonly degrees: readonly number[];
  /** Of the first of the calls. */
  readonly line?: string;
}

/** The calls on a group, or the starts of one of its persistent collectives. */
export interface GroupRecord {
  readonly id: number;
  readonly serial: number;
  readonly prepared?: number;
  /** The rank's number in this group. */
  readonly rank: number;
  readonly calls: number;
  readonly recent: readonly CallRecord[];
}

export interface RankState {
  readonly rank: number;
  readonly finalizing: boolean;
  /** Whether the program has a timer or I/O of its own, which could wake it. */
  readonly busy: boolean;
  readonly waits: readonly Wait[];
  /** The frames sent to and received from each peer. */
  readonly traffic: Readonly<Record<number, readonly [sent: number, received: number]>>;
  readonly checksum: number;
  /** Listed only with the details, or in `finalize`. */
  readonly unreceived: readonly UnreceivedMessage[];
  /** Given only on request, like the waits' lines: they take time to find. */
  readonly details?: {
    /** Whether the program awaits one of its calls, as opposed to having only started them. */
    readonly awaiting: boolean;
    /** Of `finalize`. */
    readonly line?: string;
    /** The collectives that have started and not ended. */
    readonly running: readonly Pick<Wait, 'groupId' | 'index' | 'line'>[];
    /** The calls that may lack an await. */
    readonly unawaited: readonly Mistake[];
    readonly groups: readonly GroupRecord[];
  };
}

/** By rank. A rank that is computing cannot answer, and has no state. */
export type JobState = readonly (RankState | undefined)[];

/** The entries of a group's history. Equal calls in a row take one entry between them. */
export const HISTORY_LENGTH = 256;
