import { isBatch, type Action, type Step } from '../../ucg/steps.js';
import { faultIn, programOf, type Job } from './job.js';
import { Mailroom } from './mailroom.js';
import { matchMessages } from './match.js';
import { COPY, ENDS_STEP, IDLE, kindOf, RECV, REDUCE, Schedule, SEND } from './schedule.js';
import { estimateWork, MAX_OPERATIONS, overLimit, TooMuchWork } from './work.js';

/** A rank's run, which pauses only when its next steps depend on values not yet sent. */
type Run = Generator<void, void, void>;

/** Runs every rank's program, with no data and no clock, and notes what it does. */
export function compile(job: Job): Schedule {
  const { ranks } = job.topology.layout;
  const schedule = new Schedule(ranks, estimateWork(job));
  const paused = new Map<number, Run>();
  const ready: number[] = [];
  const mailroom = new Mailroom(ranks, (receiver) => paused.has(receiver) && ready.push(receiver));

  function* runRank(rank: number): Run {
    const program = programOf(job, rank);
    const notes = new Notes(job, rank);
    notes.addStep(program.setup ?? []);
    for (const step of program.steps) {
      if (notes.addStep(step)) yield* mailroom.exchange(rank, isBatch(step) ? step : [step]);
    }
    notes.copyInto(schedule);
    if (schedule.operations > MAX_OPERATIONS) {
      throw new TooMuchWork(job, overLimit('more operations', MAX_OPERATIONS));
    }
  }

  function resume(rank: number, run: Run | undefined): void {
    if (run?.next().done === false) paused.set(rank, run);
    else if (paused.size > 0) paused.delete(rank);
  }

  // Values spread from the root, so few ranks pause in this order.
  const { root } = job.callOf(0);
  for (let offset = 0; offset < ranks; offset++) {
    const first = (root + offset) % ranks;
    resume(first, runRank(first));
    for (let rank; (rank = ready.pop()) !== undefined;) resume(rank, paused.get(rank));
  }
  if (paused.size > 0) {
    const [rank] = paused.keys();
    throw faultIn(job, `leaves rank ${rank} waiting for values that are never sent`);
  }
  matchMessages(job, schedule);
  return schedule;
}

/** More than the root of a linear algorithm does on the largest job. */
const MAX_OPERATIONS_OF_A_RANK = 2 ** 23;

/** One rank's operations, held until it ends so that they lie together in the schedule. */
class Notes {
  private readonly codes: number[] = [];
  private readonly peers: number[] = [];
  private readonly sizes: number[] = [];
  private readonly elementSize: number;

  constructor(
    private readonly job: Job,
    private readonly rank: number,
  ) {
    this.elementSize = job.callOf(rank).elementSize;
  }

  /** True if the step carries control values. */
  addStep(step: Step): boolean {
    let hasValues = false;
    if (!isBatch(step)) hasValues = this.addAction(step);
    else if (step.length === 0) this.add(IDLE, 0);
    else for (const transfer of step) hasValues = this.addAction(transfer) || hasValues;
    this.codes[this.codes.length - 1] |= ENDS_STEP;
    if (this.codes.length > MAX_OPERATIONS_OF_A_RANK) {
      throw faultIn(this.job, `does not come to an end on rank ${this.rank}`);
    }
    return hasValues;
  }

  copyInto(schedule: Schedule): void {
    const { rank, codes, peers, sizes } = this;
    schedule.firstOperation[rank] = schedule.operations;
    for (let index = 0; index < codes.length; index++) {
      const kind = kindOf(codes[index]);
      let operand = kind === RECV ? peers[index] : sizes[index];
      if (kind === SEND) operand = schedule.addMessage(rank, peers[index], sizes[index]);
      schedule.addOperation(codes[index], operand);
    }
    schedule.endOperation[rank] = schedule.operations;
  }

  private addAction(action: Action): boolean {
    switch (action.kind) {
      case 'send':
      case 'recv':
        this.add(
          action.kind === 'send' ? SEND : RECV,
          action.region.count * this.elementSize,
          action.peer,
        );
        return false;
      case 'sendValues':
      case 'recvValues':
        this.add(action.kind === 'sendValues' ? SEND : RECV, action.values.byteLength, action.peer);
        return true;
      case 'reduce':
      case 'copy':
        this.add(action.kind === 'reduce' ? REDUCE : COPY, action.into.count * this.elementSize);
        return false;
      case 'phase':
        this.add(IDLE, 0);
        return false;
      default:
        throw faultIn(this.job, `yields something that is not a step on rank ${this.rank}`);
    }
  }

  private add(kind: number, bytes: number, peer = 0): void {
    if (peer >>> 0 !== peer || peer >= this.job.topology.layout.ranks) {
      throw faultIn(this.job, `has rank ${this.rank} talk to ${peer}, which is not a rank`);
    }
    if (!(bytes >= 0)) throw faultIn(this.job, `uses a region of ${bytes} bytes`);
    this.codes.push(kind);
    this.peers.push(peer);
    this.sizes.push(bytes);
  }
}
