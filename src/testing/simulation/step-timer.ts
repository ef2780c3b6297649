import type { LiveCluster } from '../../sim/live-cluster.js';
import type { Execution } from '../../ucg/engine/execution.js';
import { isBatch, type Step, type Transfer } from '../../ucg/steps.js';
import { MAIN_STRAND } from '../../ucg/strands.js';
import type { TimedTransfer } from './transfer.js';

interface Strand {
  /** What the current step waits for, in the order named. */
  awaited: TimedTransfer[];
  readonly started: Map<Transfer, TimedTransfer>;
}

/** Charges a rank for the steps of one collective, as the simulator's `Processors` do. */
export class StepTimer {
  /** That of the step which is being carried out. */
  strand = MAIN_STRAND;
  private readonly strands = new Map<number, Strand>();
  /** What the current step has yet to start, last first. */
  private toStart: Transfer[] = [];
  private readonly elementSize: number;

  constructor(
    private readonly cluster: LiveCluster,
    private readonly rank: number,
    { invocation, setup }: Execution,
  ) {
    this.elementSize = invocation.call.elementSize;
    if (setup) cluster.copy(rank, setup.into.count * this.elementSize);
  }

  step(step: Step, number: number): void {
    const strand = this.endStep(number);
    this.strand = number;
    if (isBatch(step)) return;
    const { cluster, rank } = this;
    if (step?.kind === 'reduce') cluster.reduce(rank, step.into.count * this.elementSize);
    if (step?.kind === 'copy') cluster.copy(rank, step.into.count * this.elementSize);
    if (step?.kind === 'start') this.toStart = step.transfers.toReversed();
    if (step?.kind === 'wait') this.claim(strand, step.transfers);
  }

  posted(timed: TimedTransfer): void {
    const strand = this.strands.get(this.strand) as Strand;
    const transfer = this.toStart.pop();
    if (transfer) strand.started.set(transfer, timed);
    else strand.awaited.push(timed);
  }

  endStrand(number: number): void {
    const strand = this.endStep(number);
    this.claim(strand, [...strand.started.keys()]);
    this.endStep(number);
  }

  private claim({ awaited, started }: Strand, transfers: readonly Transfer[]): void {
    for (const transfer of transfers) {
      const timed = started.get(transfer);
      if (timed) awaited.push(timed);
      started.delete(transfer);
    }
  }

  private endStep(number: number): Strand {
    const { cluster, rank, strands } = this;
    const strand = strands.get(number) ?? { awaited: [], started: new Map() };
    strands.set(number, strand);
    const { awaited } = strand;
    for (const { kind, flight } of awaited)
      if (kind === 'receive' && flight) cluster.takeIn(flight);
    for (const { kind, endUs } of awaited) if (kind === 'send') cluster.waitUntil(rank, endUs);
    strand.awaited = [];
    return strand;
  }
}
