import type { BlockLayout, Call } from '../ucg/call.js';
import type { Collective } from '../ucg/collectives.js';

/** Elements of a caller's buffer, and the contributions that they hold. */
export interface Span {
  readonly offset: number;
  readonly count: number;
  /** The contributors are the ranks from `lowest` to `highest`. */
  readonly lowest: number;
  readonly highest: number;
  /** Which element of the contributions the span starts with. */
  readonly element: number;
  readonly addressee: number | undefined;
}

/** What MPI says of one rank's call. It owes nothing to the way algorithms see their buffers. */
export interface Contract {
  /** The rank's own contribution. */
  readonly given: readonly Span[];
  /** Whether that starts in the receive buffer. */
  readonly givenInOutput: boolean;
  /** What the receive buffer must hold in the end. */
  readonly promised: readonly Span[];
}

function from(rank: number, count: number, offset = 0, addressee?: number): Span {
  return { offset, count, lowest: rank, highest: rank, element: 0, addressee };
}

function reduced(highest: number, count: number, element = 0): Span {
  return { offset: 0, count, lowest: 0, highest, element, addressee: undefined };
}

function eachBlock(
  blocks: BlockLayout | undefined,
  span: (rank: number, count: number, offset: number) => Span,
): Span[] {
  const spans: Span[] = [];
  for (let rank = 0; blocks && rank < blocks.counts.length; rank++) {
    spans.push(span(rank, blocks.counts[rank], blocks.displs[rank]));
  }
  return spans;
}

type Terms = (rank: number, call: Call, lastRank: number) => Contract;

function reduction(rank: number, { count, inPlace }: Call, promised: Span[]): Contract {
  return { given: [from(rank, count)], givenInOutput: inPlace, promised };
}

const gather: Terms = (rank, { count, inPlace, blocks }) => ({
  given: [from(rank, count, inPlace ? blocks?.displs[rank] : 0)],
  givenInOutput: inPlace,
  promised: eachBlock(blocks, from),
});

export const CONTRACTS: Readonly<Record<Collective, Terms>> = {
  barrier: () => ({ given: [], givenInOutput: false, promised: [] }),
  allreduce: (rank, call, last) => reduction(rank, call, [reduced(last, call.count)]),
  scan: (rank, call) => reduction(rank, call, [reduced(rank, call.count)]),
  exscan(rank, call) {
    if (rank > 0) return reduction(rank, call, [reduced(rank - 1, call.count)]);
    // Rank 0's receive buffer is left alone, so in place it still holds its own data.
    return reduction(rank, call, call.inPlace ? [from(rank, call.count)] : []);
  },
  reduce: (rank, call, last) =>
    reduction(rank, call, rank === call.root ? [reduced(last, call.count)] : []),
  reducescatter: (rank, { count, inPlace, blocks }, last) => ({
    given: [from(rank, blocks?.total ?? 0)],
    givenInOutput: inPlace,
    promised: [reduced(last, count, blocks?.displs[rank])],
  }),
  bcast: (rank, { count, root }) => ({
    given: rank === root ? [from(root, count)] : [],
    givenInOutput: true,
    promised: [from(root, count)],
  }),
  allgatherv: gather,
  gatherv: gather,
  scatterv: (rank, { count, root, inPlace, blocks }) => ({
    given: eachBlock(blocks, (to, length, offset) => from(root, length, offset, to)),
    givenInOutput: false,
    promised: inPlace ? [] : [from(root, count, 0, rank)],
  }),
  alltoallv: (rank, { inPlace, blocks, sendBlocks = blocks }) => ({
    given: eachBlock(sendBlocks, (to, count, offset) => from(rank, count, offset, to)),
    givenInOutput: inPlace,
    promised: eachBlock(blocks, (peer, count, offset) => from(peer, count, offset, rank)),
  }),
};
