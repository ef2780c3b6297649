import { isBatch } from '../ucg/steps.js';
import { faultIn, programOf, type Job } from './job.js';
import { Mailroom } from './mailroom.js';
import { matchMessages } from './match.js';
import { RankNotes } from './rank-notes.js';
import { Schedule } from './schedule.js';
import { estimateWork, MAX_MESSAGES, overLimit, TooMuchWork } from './work.js';

/** A rank's run, which pauses only when its next steps depend on values not yet sent. */
type Run = Generator<void, void, void>;

/** Runs every rank's program, with no data and no clock, and notes what it does. */
export function compile(job: Job): Schedule {
  const { ranks } = job.topology.layout;
  const schedule = new Schedule(ranks, estimateWork(job));
  const paused = new Map<number, Run>();
  const ready: number[] = [];
  const mailroom = new Mailroom(ranks, (receiver) => paused.has(receiver) && ready.push(receiver));
  const spareNotes: RankNotes[] = [];

  function* runRank(rank: number): Run {
    const program = programOf(job, rank);
    const notes = spareNotes.pop() ?? new RankNotes(job);
    notes.begin(rank);
    notes.addStep(program.setup ?? []);
    for (const step of program.steps) {
      if (notes.addStep(step)) yield* mailroom.exchange(rank, isBatch(step) ? step : [step]);
    }
    notes.copyInto(schedule);
    spareNotes.push(notes);
    // The estimate misses an algorithm whose work lies with a few of its ranks.
    if (schedule.messages.count > MAX_MESSAGES) {
      throw new TooMuchWork(job, overLimit('more messages', MAX_MESSAGES));
    }
  }

  function resume(rank: number, run: Run | undefined): void {
    if (run?.next().done === false) paused.set(rank, run);
    else paused.delete(rank);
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
