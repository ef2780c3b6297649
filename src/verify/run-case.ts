import type { Algorithm } from '../ucg/algorithm.js';
import type { Memory } from '../ucg/region.js';
import { isBatch, type Step, type Transfer } from '../ucg/steps.js';
import { Topology } from '../ucg/topology.js';
import { readTuning } from '../ucg/tuning.js';
import type { Run } from './buffer.js';
import { callsOf, obstacle, type Case } from './case.js';
import { checkGroupedAlike, checkHeardFromAll, checkOutput } from './check-result.js';
import { checkNoneWaits } from './check-stall.js';
import { checkInFlight } from './check-in-flight.js';
import { Found, type Finding } from './finding.js';
import { Network } from './network.js';
import { SymbolicRank } from './symbolic-rank.js';
import { Algebra } from './value.js';

/** What one of a rank's buffers holds. `ranksIn(run.value.ranks)` lists a run's contributors. */
export interface Contents {
  readonly memory: Memory;
  readonly runs: readonly Run[];
}

/** Watches a run. `index` counts all that a rank yields, as `Finding.step` does. */
export interface Observer {
  /** The rank's buffers before its first step. */
  started?(rank: number, buffers: readonly Contents[]): void;
  /** The rank has yielded a well-formed step, which may never end. */
  began?(rank: number, index: number, step: Step): void;
  /** The rank's buffers after that step. They are copies, which the observer may keep. */
  ended?(rank: number, index: number, buffers: readonly Contents[]): void;
}

const DEFAULT_TUNING = readTuning({});

/**
 * Runs one case on symbols, whether or not the algorithm's requirements allow it, and gives the
 * first thing that is wrong. Every receive names its sender, so all schedules compute the same,
 * and one run speaks for them all.
 */
export function runCase(
  algorithm: Algorithm,
  given: Case,
  observer: Observer = {},
): Finding | undefined {
  try {
    const ranks = createRanks(algorithm, given);
    new Scheduler(ranks, observer).run();
    ranks.forEach(algorithm.collective === 'barrier' ? checkHeardFromAll : checkOutput);
    if (algorithm.collective === 'allreduce') {
      for (const rank of ranks.slice(1)) checkGroupedAlike(ranks[0], rank);
    }
    return undefined;
  } catch (error) {
    if (error instanceof Found) return error.finding;
    throw error;
  }
}

function createRanks(algorithm: Algorithm, given: Case): SymbolicRank[] {
  const topology = new Topology(given.placement);
  const { layout } = topology;
  const surroundings = { topology, tuning: { ...DEFAULT_TUNING, ...given.degrees } };
  const callOf = callsOf(algorithm.collective, layout.ranks, given);
  // Rank order is asked of every algorithm that could be chosen for a non-commutative operation.
  const algebra = new Algebra(obstacle(algorithm, callOf(0), layout, false) !== undefined);
  return given.placement.node.map(
    (_, rank) => new SymbolicRank(algorithm, callOf(rank), rank, surroundings, algebra),
  );
}

function contentsOf({ memories, memory }: SymbolicRank): Contents[] {
  return memories.map((each) => ({ memory: each, runs: [...memory.buffer(each.index).runs] }));
}

/** Lets the ranks take turns, each going on until it has to wait. */
class Scheduler {
  private ready: SymbolicRank[];
  private readonly network: Network;

  constructor(
    ranks: readonly SymbolicRank[],
    private readonly observer: Observer,
  ) {
    this.ready = [...ranks];
    this.network = new Network(ranks.length, (rank) => {
      this.reportEnd(rank);
      this.ready.push(rank);
    });
  }

  run(): void {
    const ranks = this.ready;
    for (const rank of ranks) this.observer.started?.(rank.rank, contentsOf(rank));
    while (this.ready.length > 0) {
      const turn = this.ready;
      this.ready = [];
      for (const rank of turn) this.advance(rank);
    }
    if (ranks.some(({ unmatched }) => unmatched > 0)) checkNoneWaits(this.network.waiting());
  }

  private advance(rank: SymbolicRank): void {
    for (let step = rank.next(); step !== undefined; step = rank.next()) {
      this.observer.began?.(rank.rank, rank.step as number, step);
      if (isBatch(step)) {
        if (step.length > 0) return this.post(rank, step);
      } else if (step.kind === 'copy') {
        rank.memory.copy(step);
      } else if (step.kind === 'reduce') {
        if (step.into.count > 0) rank.checkMayReduce();
        rank.memory.reduce(step);
      } else if (step.kind !== 'phase') {
        return this.post(rank, [step]);
      }
      this.reportEnd(rank);
    }
  }

  private post(rank: SymbolicRank, transfers: readonly Transfer[]): void {
    checkInFlight(transfers, rank);
    rank.unmatched = transfers.length;
    const { heardFrom } = rank;
    for (const transfer of transfers) this.network.post(rank, transfer, heardFrom);
  }

  private reportEnd(rank: SymbolicRank): void {
    this.observer.ended?.(rank.rank, rank.step as number, contentsOf(rank));
  }
}
