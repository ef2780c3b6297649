import { holdsData, SymbolicBuffer, type DataRun, type Run } from '../../verify/buffer.js';
import { isAsPromised } from '../../verify/check-result.js';
import { CONTRACTS } from '../../verify/contract.js';
import type { FindingKind } from '../../verify/finding.js';
import { rankSet, type RankSet, type Value } from '../../verify/value.js';
import { COLLECTIVE_TRAITS } from '../../ucg/collectives.js';
import { OUTPUT } from '../../ucg/program.js';
import type { Region } from '../../ucg/region.js';
import { isBatch, type Step } from '../../ucg/steps.js';
import { Holdings, type Held } from './holdings.js';
import type { Story } from './story.js';

/** Where a rank with no room for all the data in its output keeps its working copy. */
const WORKING_COPY = 2;

/** The findings that come from looking at the results, once every rank has finished. */
const WRONG_RESULTS: readonly FindingKind[] = [
  'missing-contribution',
  'extra-contribution',
  'repeated-contribution',
  'misplaced-element',
  'wrong-order',
  'early-exit',
];

export interface Block {
  /** Elements of the row; `to` is exclusive. */
  readonly from: number;
  readonly to: number;
  /** Whose contributions it holds. */
  readonly ranks: RankSet;
  /** `final` is what the collective promises, in its place in the receive buffer. */
  readonly state: 'empty' | 'partial' | 'final' | 'wrong';
  /** Whether it was written in this round. */
  readonly fresh: boolean;
  /** What it holds, and from which element of the contributions on. */
  readonly value: Value | undefined;
  readonly element: number;
}

/**
 * Lays out what each rank holds as one row, as wide as the collective's whole data, so that a
 * block has the same column on every rank. A barrier's row is one block: who has been heard from.
 */
export class BlockTable {
  readonly width: number;
  /** The edges of the blocks: wherever the algorithm cuts the data. */
  readonly cuts: readonly number[];
  private readonly latest: { round: number; blocks: Block[] }[] = [];
  private readonly holdings: readonly Holdings[];

  constructor(readonly story: Story) {
    const { count, setup } = story.scene;
    const blocks = COLLECTIVE_TRAITS[setup.collective].vector ? setup.ranks : 1;
    this.width = setup.collective === 'barrier' ? 1 : blocks * count;
    const cuts = new Set(Array.from({ length: blocks + 1 }, (_, i) => (i * this.width) / blocks));
    for (const { step } of story.ranks.flatMap(({ steps }) => steps)) {
      for (const { memory, offset, count } of regionsOf(step)) {
        const spansRow = memory.count === this.width && memory.kind !== 'scratch';
        if (spansRow) cuts.add(offset).add(offset + count);
      }
    }
    this.cuts = [...cuts].sort((a, b) => a - b);
    this.holdings = story.ranks.map((record) => new Holdings(record));
  }

  /** A rank's blocks when a round is over. A page asks again while the next round's messages fly. */
  row(rank: number, round: number): readonly Block[] {
    if (this.latest[rank]?.round !== round)
      this.latest[rank] = { round, blocks: this.layOut(rank, round) };
    return this.latest[rank].blocks;
  }

  private layOut(rank: number, round: number): Block[] {
    const { scene, algorithm, lastRound, fault } = this.story;
    const judged = round >= lastRound && fault !== undefined && WRONG_RESULTS.includes(fault.kind);
    if (algorithm.collective === 'barrier') return [this.heard(rank, round, judged)];
    const held = this.holdings[rank].after(round);
    if (held.length === 0) return [];

    const lastRank = scene.setup.ranks - 1;
    const { promised } = CONTRACTS[algorithm.collective](rank, scene.callOf(rank), lastRank);
    const output = held[OUTPUT];
    const start = output.memory.count === this.width ? 0 : rank * scene.count;
    const row = this.workInProgress(held);
    const inOutput = new SymbolicBuffer(this.width);
    for (const run of output.buffer.runs.filter(holdsContributions)) {
      for (const buffer of [row, inOutput]) buffer.put({ ...run, offset: start + run.offset });
    }

    const blockOf = (run: Run): Block => {
      const offset = run.offset - start;
      const span = promised.find(
        (each) => each.offset <= offset && offset < each.offset + each.count,
      );
      const delivered = span && holdsData(inOutput.read(run.offset, 1)[0]);
      const final = delivered && isAsPromised({ ...run, offset }, span);
      const value = holdsContributions(run) ? run.value : undefined;
      const wrong = value?.flaw !== undefined || (judged && span !== undefined);
      return {
        from: run.offset,
        to: run.offset + run.count,
        ranks: value?.ranks ?? 0n,
        state: final ? 'final' : wrong ? 'wrong' : value ? 'partial' : 'empty',
        fresh: run.step === round,
        value,
        element: run.element,
      };
    };
    const { cuts } = this;
    return cuts.slice(1).flatMap((to, i) => row.read(cuts[i], to - cuts[i]).map(blockOf));
  }

  private heard(rank: number, round: number, judged: boolean): Block {
    const { heardFrom } = this.story.ranks[rank];
    const by = (last: number): RankSet =>
      heardFrom.findLast((each, at) => each && at <= last) ?? 0n;
    const ranks = by(round);
    const all = ranks === rankSet(0, this.story.ranks.length - 1);
    const state = all ? 'final' : judged ? 'wrong' : 'partial';
    const fresh = round > 0 && by(round - 1) !== ranks;
    return { from: 0, to: 1, ranks, state, fresh, value: undefined, element: 0 };
  }

  /** What a rank holds outside its output: a working copy, or blocks that it has to pass on. */
  private workInProgress(held: readonly Held[]): SymbolicBuffer {
    const { collective } = this.story.algorithm;
    const { reduces, vector } = COLLECTIVE_TRAITS[collective];
    const row = new SymbolicBuffer(this.width);
    if (reduces && (held[OUTPUT].memory.count < this.width || collective === 'exscan')) {
      for (const run of held[WORKING_COPY]?.buffer.runs ?? []) row.put(run);
    } else if (!reduces && collective !== 'alltoallv') {
      const runs = held.filter((_, index) => index !== OUTPUT).flatMap(({ buffer }) => buffer.runs);
      for (const run of runs.filter(holdsContributions)) {
        const owner = vector ? (run.value.addressee ?? run.value.lowest) : 0;
        row.put({ ...run, offset: owner * this.story.scene.count + run.element });
      }
    }
    return row;
  }
}

/** Unset data that has been passed on is a value too, but nobody's. */
function holdsContributions(run: Run): run is DataRun {
  return holdsData(run) && run.value.ranks !== 0n;
}

function regionsOf(step: Step | undefined): Region[] {
  if (step === undefined) return [];
  if (isBatch(step)) return step.flatMap(regionsOf);
  if ('transfers' in step) return regionsOf(step.transfers);
  return 'region' in step ? [step.region] : 'into' in step ? [step.into] : [];
}
