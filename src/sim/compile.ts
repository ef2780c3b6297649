import type { SideBySide, Steps } from '../ucg/steps.js';
import { MAIN_STRAND } from '../ucg/strands.js';
import { faultIn, isSideBySide, programOf, strandsOf, type Job } from './job.js';
import { LineNotes } from './line-notes.js';
import { Mailroom } from './mailroom.js';
import { matchMessages } from './match.js';
import { Schedule } from './schedule.js';
import { estimateWork, MAX_MESSAGES, overLimit, TooMuchWork } from './work.js';

/** A line's run, which pauses for values that are not yet sent and for the lines that it forks. */
type Run = Generator<void, void, void>;

/** Runs every rank's program, with no data and no clock, and notes what it does. */
export function compile(job: Job, mostOperations = Infinity): Schedule {
  const { ranks } = job.topology.layout;
  const schedule = new Schedule(ranks, estimateWork(job));
  const paused = new Map<number, Run>();
  const ready: number[] = [];
  const mailroom = new Mailroom(ranks, (line) => ready.push(line));
  const spareNotes: LineNotes[] = [];

  function notesFor(line: number, rank: number, strand: number): LineNotes {
    const notes = spareNotes.pop() ?? new LineNotes(job);
    notes.begin(line, rank, strand);
    return notes;
  }

  /** @param family the notes of all the rank's lines */
  function* runLine(notes: LineNotes, steps: Steps, family: LineNotes[]): Run {
    for (const step of steps) {
      if (isSideBySide(step)) yield* fork(notes, step, family);
      else if (notes.addStep(step)) yield* mailroom.exchange(notes, step);
    }
    notes.end();
    if (notes.strand === MAIN_STRAND) store(family);
    else ready.push(schedule.sideLine(notes.line).parent);
  }

  function* fork(parent: LineNotes, step: SideBySide, family: LineNotes[]): Run {
    const lines = strandsOf(job, step, parent.strand).map(({ strand, steps }) => {
      const line = schedule.addSideLine(parent.line, strand);
      const notes = notesFor(line, parent.rank, strand);
      family.push(notes);
      paused.set(line, runLine(notes, steps, family));
      return line;
    });
    parent.addFork(lines);
    ready.push(...lines.toReversed());
    while (lines.some((line) => paused.has(line))) yield;
  }

  function store(family: LineNotes[]): void {
    if (family.length > 1) family.sort((a, b) => a.strand - b.strand);
    for (const notes of family) {
      notes.copyInto(schedule);
      spareNotes.push(notes);
    }
    // The estimate misses an algorithm whose work lies with a few of its ranks.
    if (schedule.messages.count > MAX_MESSAGES) {
      throw new TooMuchWork(job, overLimit('more messages', MAX_MESSAGES));
    }
    if (schedule.length > mostOperations) {
      throw new TooMuchWork(job, overLimit('more operations', mostOperations));
    }
  }

  function resume(line: number, run: Run | undefined): void {
    if (run?.next().done === false) paused.set(line, run);
    else paused.delete(line);
  }

  // Values spread from the root, so few ranks pause in this order.
  const { root } = job.callOf(0);
  for (let offset = 0; offset < ranks; offset++) {
    const rank = (root + offset) % ranks;
    const { setup, steps } = programOf(job, rank);
    const notes = notesFor(rank, rank, MAIN_STRAND);
    notes.addStep(setup ?? []);
    resume(rank, runLine(notes, steps, [notes]));
    for (let line; (line = ready.pop()) !== undefined;) resume(line, paused.get(line));
  }
  if (paused.size > 0) {
    const [line] = paused.keys();
    const rank = schedule.rankOf(line);
    throw faultIn(job, `leaves rank ${rank} waiting for values that are never sent`);
  }
  matchMessages(job, schedule);
  return schedule;
}
