import { UsageError } from '../ucs/errors.js';
import { didYouMean } from '../ucs/suggest.js';
import type { Group } from './group.js';
import type { ParameterValues } from './parameters.js';
import type { Region } from './region.js';
import type { Hierarchy, Layout } from './topology.js';
import type { Tuning } from './tuning.js';

/** Gives the block that belongs to a rank. The index wraps, so -1 is the last block. */
export interface Blocks {
  (index: number): Region;
  /** Whether they lie back to back in rank order. That may differ from rank to rank. */
  readonly packed?: boolean;
}

/** What every algorithm is given. */
export interface BaseContext {
  /** All the communicator's ranks. */
  readonly group: Group;
  readonly layout: Layout;
  readonly tuning: Tuning;
  readonly elementSize: number;
  /** Whether operands may change places. True where there is no operation. */
  readonly commutative: boolean;
  /** The values of the algorithm's own parameters. */
  readonly parameters: ParameterValues;
  /** This rank's node, socket and leader groups. */
  hierarchy(): Hierarchy;
  /** Fresh working space of `count` elements, with unset contents. */
  scratch(count: number): Region;
}

/** `data` starts as this rank's contribution and must end as its result. */
export interface DataContext extends BaseContext {
  readonly data: Region;
}

export interface RootedContext extends DataContext {
  readonly root: number;
}

/** `data` is this rank's block. At the root, `block` gives everyone's, and its own is in place. */
export interface RootedBlocksContext extends RootedContext {
  readonly block: Blocks;
}

/** The context that each collective's algorithms take. */
export interface Contexts {
  allreduce: DataContext;
  bcast: RootedContext;
  /** `data` is empty, so that a barrier can use allreduce's building blocks. */
  barrier: DataContext;
  scatterv: RootedBlocksContext;
  /** This rank's own block is in place at the start. */
  allgatherv: BaseContext & { readonly block: Blocks };
  gatherv: RootedBlocksContext;
  /** Only the root's `data` must end as the result. */
  reduce: RootedContext;
  /** The block that a rank sends to itself is in place at the start. */
  alltoallv: BaseContext & { readonly sendBlock: Blocks; readonly recvBlock: Blocks };
  /** `block` cuts up `data`, a working copy of the contribution; `result` must be filled. */
  reducescatter: DataContext & { readonly block: Blocks; readonly result: Region };
  scan: DataContext;
  /** `data` is a working copy of the contribution. Every rank but the first must fill `result`. */
  exscan: DataContext & { readonly result: Region };
}

export type Collective = keyof Contexts;

/** The calls whose blocks are all alike. Each is a vector collective with `Call.regular` set. */
const VECTOR_FORM = {
  allgather: 'allgatherv',
  alltoall: 'alltoallv',
  gather: 'gatherv',
  scatter: 'scatterv',
} as const;

/** What commands, scenarios and rules call a collective. */
export type CallName = Collective | keyof typeof VECTOR_FORM;

export interface CallKind {
  readonly collective: Collective;
  readonly regular?: boolean;
}

export interface CollectiveTraits {
  readonly rooted: boolean;
  readonly reduces: boolean;
  /** Whether it takes a count for each rank. */
  readonly vector: boolean;
  /** Whether selection looks at the message size, which all ranks must then know. */
  readonly sized: boolean;
}

export const COLLECTIVE_TRAITS: Readonly<Record<CallName, CollectiveTraits>> = {
  allreduce: { rooted: false, reduces: true, vector: false, sized: true },
  bcast: { rooted: true, reduces: false, vector: false, sized: true },
  barrier: { rooted: false, reduces: false, vector: false, sized: false },
  scatterv: { rooted: true, reduces: false, vector: true, sized: false },
  allgatherv: { rooted: false, reduces: false, vector: true, sized: true },
  gatherv: { rooted: true, reduces: false, vector: true, sized: false },
  reduce: { rooted: true, reduces: true, vector: false, sized: true },
  alltoallv: { rooted: false, reduces: false, vector: true, sized: false },
  reducescatter: { rooted: false, reduces: true, vector: true, sized: true },
  scan: { rooted: false, reduces: true, vector: false, sized: true },
  exscan: { rooted: false, reduces: true, vector: false, sized: true },
  allgather: { rooted: false, reduces: false, vector: true, sized: true },
  alltoall: { rooted: false, reduces: false, vector: true, sized: true },
  gather: { rooted: true, reduces: false, vector: true, sized: true },
  scatter: { rooted: true, reduces: false, vector: true, sized: true },
};

export const CALL_NAMES = Object.keys(COLLECTIVE_TRAITS) as readonly CallName[];

export const COLLECTIVES = CALL_NAMES.filter((name): name is Collective => !isRegular(name));

function isRegular(name: CallName): name is keyof typeof VECTOR_FORM {
  return name in VECTOR_FORM;
}

/** `gather` is `{ collective: 'gatherv', regular: true }`. */
export function kindOf(name: CallName): CallKind {
  return isRegular(name) ? { collective: VECTOR_FORM[name], regular: true } : { collective: name };
}

/** The inverse of `kindOf`. */
export function callNameOf({ collective, regular }: CallKind): CallName {
  return regular && collective.endsWith('v') ? (collective.slice(0, -1) as CallName) : collective;
}

/** Reads a call's name in any letter case, with or without `_` or `-`. */
export function parseCallName(text: string): CallName {
  const plain = String(text).toLowerCase().replace(/[-_]/g, '');
  const name = CALL_NAMES.find((known) => known === plain);
  if (name) return name;
  const remedy = didYouMean(plain, CALL_NAMES, `use one of ${CALL_NAMES.join(', ')}`);
  throw new UsageError(`unknown collective ${JSON.stringify(text)}; ${remedy}`);
}

/** As `parseCallName`, but gives the collective whose algorithms run the call. */
export function parseCollective(text: string): Collective {
  return kindOf(parseCallName(text)).collective;
}
