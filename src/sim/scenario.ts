import { UsageError } from '../ucs/errors.js';
import { formatSize } from '../ucs/sizes.js';
import { blockLayout, type Call } from '../ucg/call.js';
import { checkInteger, clusterLayout, type Cluster } from '../ucg/cluster.js';
import { COLLECTIVE_TRAITS, kindOf, parseCallName, type CallName } from '../ucg/collectives.js';
import type { Situation } from '../ucg/requirements.js';
import { situationOf } from '../ucg/selection/selector.js';

/** One call on an evenly filled cluster. */
export interface Scenario extends Cluster {
  readonly collective: CallName;
  /** The size of the data; for a vector collective, of each block. */
  readonly bytes?: number;
  /** 4 by default, or 1 if `bytes` is no multiple of 4. */
  readonly elementSize?: number;
  readonly commutative?: boolean;
  readonly root?: number;
  readonly inPlace?: boolean;
}

/** The schedule's numbers stay exact even for a copy of 16,384 blocks of this size. */
const MAX_BYTES = 2 ** 34;

/** The call without its list of blocks, which selection can do without. */
function plainCall(scenario: Scenario): Call {
  const kind = kindOf(parseCallName(scenario.collective));
  const { collective } = kind;
  const { ranks } = clusterLayout(scenario);
  const { bytes = 0, commutative = true, root = 0, inPlace = false } = scenario;
  const { elementSize = bytes % 4 === 0 ? 4 : 1 } = scenario;
  checkInteger('bytes', bytes, 0);
  checkInteger('elementSize', elementSize, 1);
  checkInteger('root', root, 0);
  if (root >= ranks) {
    throw new UsageError(`root ${root} does not exist; the ranks are 0 to ${ranks - 1}`);
  }
  if (bytes % elementSize !== 0) {
    throw new UsageError(
      `${bytes} bytes are no whole number of ${elementSize}-byte elements; change either size`,
    );
  }
  return {
    ...kind,
    count: collective === 'barrier' ? 0 : bytes / elementSize,
    elementSize,
    root,
    commutative: commutative || !COLLECTIVE_TRAITS[collective].reduces,
    inPlace,
  };
}

export function situationIn(scenario: Scenario): Situation {
  return situationOf(plainCall(scenario), clusterLayout(scenario));
}

/** Each rank's call. */
export function callsIn(scenario: Scenario): (rank: number) => Call {
  const call = plainCall(scenario);
  if (call.count * call.elementSize > MAX_BYTES) {
    throw new UsageError(`the simulator takes sizes up to ${formatSize(MAX_BYTES)}; give less`);
  }
  const { vector, rooted } = COLLECTIVE_TRAITS[call.collective];
  if (!vector) return () => call;
  const blocks = blockLayout(new Float64Array(clusterLayout(scenario).ranks).fill(call.count));
  const informed = { ...call, blocks };
  return (rank) => (rooted && rank !== call.root ? call : informed);
}
