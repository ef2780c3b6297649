// Finds the line of the student's code behind an error, a report or a step.
import type { Case } from '../../verify/case.js';
import { runCase } from '../../verify/run-case.js';
import type { Algorithm } from '../../ucg/algorithm.js';
import { isBatch, type Steps } from '../../ucg/steps.js';
import { messageOf } from '../../ucs/errors.js';
import { MAIN_FILE, type Notice } from './protocol.js';

const PLACE = new RegExp(`(?<![\\w-])${MAIN_FILE.replace('.', '\\.')}:(\\d+)(?::\\d+)?`, 'g');

function linesIn(text: string): number[] {
  return [...new Set(Array.from(text.matchAll(PLACE), ([, line]) => Number(line)))];
}

/** The innermost line on the stack of an error, or of its cause. */
function lineThatThrew(error: unknown): number | undefined {
  const { stack = '', cause } = Object(error) as Partial<Error>;
  return (cause ? lineThatThrew(cause) : undefined) ?? linesIn(String(stack))[0];
}

/** A report, pointing at the lines that it names. Stripping the types has moved the columns. */
export function noticeOf(tone: Notice['tone'], text: string, cause?: unknown): Notice {
  const lines = linesIn(text);
  const thrownAt = lines.length === 0 ? lineThatThrew(cause) : undefined;
  const plain = text.replace(PLACE, 'line $1');
  return { kind: 'notice', tone, text: plain, lines: thrownAt ? [thrownAt] : lines };
}

export function errorNotice(error: unknown): Notice {
  return noticeOf('wrong', messageOf(error), error);
}

/** Notes which line made each step. That takes a stack, so it is done only when asked for. */
export class StepLines {
  private readonly lines = new WeakMap<object, number>();
  private noting = false;
  private latest: number | undefined;

  readonly lineOf = (step: object): number | undefined => this.lines.get(step);

  /** The same exports, but that their steps, and those of their building blocks, are noted. */
  watch(exports: object): object {
    const watched =
      (make: (...args: unknown[]) => unknown) =>
      (...args: unknown[]) =>
        this.noting
          ? this.note(make(...args), linesIn(String(new Error().stack))[0])
          : make(...args);
    return Object.fromEntries(
      Object.entries(exports).map(([name, value]) => [
        name,
        typeof value === 'function' && /^[a-z]/.test(name) ? watched(value) : value,
      ]),
    );
  }

  during<Result>(work: () => Result): Result {
    this.noting = true;
    try {
      return work();
    } finally {
      this.noting = false;
    }
  }

  /** Runs a case that fails once more, for the lines of the step that is to blame. */
  blame(algorithm: Algorithm, failing: Case): number[] {
    const recorded = new Map<string, readonly object[]>();
    const finding = this.during(() =>
      runCase(algorithm, failing, {
        resuming: () => (this.latest = undefined),
        began: (rank, index, step) =>
          recorded.set(`${rank} ${index}`, isBatch(step) ? step : [step]),
      }),
    );
    if (finding?.step === undefined) return [];
    const steps = recorded.get(`${finding.rank} ${finding.step}`);
    // A malformed step ends the run before it begins, so it is the latest that was made.
    const lines = steps?.map(this.lineOf) ?? [lineThatThrew(finding.cause) ?? this.latest];
    return [...new Set(lines.filter((line) => line !== undefined))];
  }

  private note(made: unknown, line: number | undefined): unknown {
    if (line === undefined || typeof made !== 'object' || made === null) return made;
    const isSchedule = Symbol.iterator in made && 'next' in made;
    if (isSchedule || 'kind' in made) this.lines.set(made, (this.latest = line));
    return isSchedule ? this.noteEach(made as Steps, line) : made;
  }

  private *noteEach(steps: Steps, line: number): Steps {
    for (const step of steps) {
      for (const each of isBatch(step) ? step : [step]) {
        if (!this.lines.has(each)) this.note(each, line);
      }
      yield step;
    }
  }
}
