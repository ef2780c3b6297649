import { holdsData, SymbolicBuffer, type Run } from '../../verify/buffer.js';
import { isAsPromised } from '../../verify/check-result.js';
import { CONTRACTS } from '../../verify/contract.js';
import type { FindingKind } from '../../verify/finding.js';
import { rankSet, type RankSet } from '../../verify/value.js';
import { COLLECTIVE_TRAITS } from '../../ucg/collectives.js';
import { OUTPUT } from '../../ucg/program.js';
import type { Region } from '../../ucg/region.js';
import { isBatch, type Step } from '../../ucg/steps.js';
import type { Snapshot } from './recording.js';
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
}

/**
 * Lays out what each rank holds as one row, as wide as the collective's whole data, so that a
 * block has the same column on every rank. A barrier's row is one block: who has been heard from.
 */
export class BlockTable {
  readonly width: number;
  /** The edges of the blocks: wherever the algorithm cuts the data. */
  readonly cuts: readonly number[];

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
  }

  /** A rank's blocks when a round is over. */
  row(rank: number, round: number): Block[] {
    const { scene, ranks, lastRound, fault } = this.story;
    const snapshot = ranks[rank].snapshots.findLast((each, index) => each && index <= round);
    if (snapshot === undefined) return [];
    const judged = round >= lastRound && fault !== undefined && WRONG_RESULTS.includes(fault.kind);
    if (scene.setup.collective === 'barrier') return [this.heard(rank, round, snapshot, judged)];

    const { collective, ranks: size } = scene.setup;
    const { promised } = CONTRACTS[collective](rank, scene.callOf(rank), size - 1);
    const output = snapshot.buffers[OUTPUT];
    const start = output.memory.count === this.width ? 0 : rank * scene.count;
    const row = this.workInProgress(snapshot);
    const inOutput = new SymbolicBuffer(this.width);
    for (const run of output.runs.filter(holdsData)) {
      for (const buffer of [row, inOutput]) buffer.put({ ...run, offset: start + run.offset });
    }

    const blockOf = (run: Run): Block => {
      const offset = run.offset - start;
      const span = promised.find(
        (each) => each.offset <= offset && offset < each.offset + each.count,
      );
      const delivered = span && holdsData(inOutput.read(run.offset, 1)[0]);
      const final = delivered && isAsPromised({ ...run, offset }, span);
      const value = holdsData(run) ? run.value : undefined;
      const wrong = value?.flaw !== undefined || (judged && span !== undefined);
      return {
        from: run.offset,
        to: run.offset + run.count,
        ranks: value?.ranks ?? 0n,
        state: final ? 'final' : wrong ? 'wrong' : value ? 'partial' : 'empty',
        fresh: run.step !== undefined && ranks[rank].steps[run.step].lastRound === round,
      };
    };
    const { cuts } = this;
    return cuts.slice(1).flatMap((to, i) => row.read(cuts[i], to - cuts[i]).map(blockOf));
  }

  private heard(rank: number, round: number, { heardFrom }: Snapshot, judged: boolean): Block {
    const all = heardFrom === rankSet(0, this.story.ranks.length - 1);
    const fresh = round > 0 && this.row(rank, round - 1)[0].ranks !== heardFrom;
    const state = all ? 'final' : judged ? 'wrong' : 'partial';
    return { from: 0, to: 1, ranks: heardFrom, state, fresh };
  }

  /** What a rank holds outside its output: a working copy, or blocks that it has to pass on. */
  private workInProgress({ buffers }: Snapshot): SymbolicBuffer {
    const { count, setup } = this.story.scene;
    const { reduces, vector } = COLLECTIVE_TRAITS[setup.collective];
    const row = new SymbolicBuffer(this.width);
    if (reduces && buffers[OUTPUT].memory.count < this.width) {
      for (const run of buffers[WORKING_COPY].runs) row.put(run);
    } else if (!reduces && setup.collective !== 'alltoallv') {
      const held = buffers.filter((_, index) => index !== OUTPUT).flatMap(({ runs }) => runs);
      for (const run of held.filter(holdsData)) {
        const owner = vector ? (run.value.addressee ?? run.value.lowest) : 0;
        row.put({ ...run, offset: owner * count + run.element });
      }
    }
    return row;
  }
}

function regionsOf(step: Step): Region[] {
  if (isBatch(step)) return step.flatMap(regionsOf);
  return 'region' in step ? [step.region] : 'into' in step ? [step.into] : [];
}
