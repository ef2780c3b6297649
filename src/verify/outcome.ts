import { describeAlgorithm, type Algorithm } from '../ucg/algorithm.js';
import { counted } from '../ucs/plural.js';
import { describeCoverage } from './coverage.js';
import type { Failure } from './examiner.js';
import { describeFailure, describeUntried, replayCommand, summarise } from './report.js';
import type { Verdict } from './sweep.js';

/** One algorithm's entry in the output of `ucg verify`. It is plain data, which threads can pass. */
export interface Outcome {
  readonly status: 'passed' | 'failed' | 'skipped';
  readonly cases: number;
  readonly text: string;
  readonly json: object;
}

export interface Totals extends Record<Outcome['status'] | 'cases', number> {
  readonly ok: boolean;
}

/** How an outcome is worded. */
export interface Wording {
  /** The replay command as far as the module. */
  readonly command: readonly string[];
  /** Whether the algorithm is skipped, rather than failed, if no case suits it. */
  readonly optional: boolean;
}

const LABELS = { passed: 'ok    ', failed: 'FAIL  ', skipped: 'skip  ' };

function outcome(
  { collective, id, name }: Algorithm,
  status: Outcome['status'],
  cases: number,
  text: string,
  more: object,
): Outcome {
  const json = { collective, id, name, status, cases, ...more };
  return { status, cases, json, text: LABELS[status] + text.replaceAll('\n', '\n      ') };
}

/** @param details in place of the steps that led up to it, which take another run to list */
export function failedOutcome(
  algorithm: Algorithm,
  cases: number,
  failure: Failure,
  { command }: Wording,
  details?: string[],
): Outcome {
  const replay = replayCommand(command, algorithm, failure.trial);
  const { kind, rank, step } = failure.finding;
  const message = summarise(algorithm, failure);
  return outcome(algorithm, 'failed', cases, describeFailure(algorithm, failure, replay, details), {
    failure: { kind, message, rank, step, case: failure.trial, replay },
  });
}

/** @param brief whether to leave out what was covered */
export function outcomeOf(
  algorithm: Algorithm,
  verdict: Verdict,
  wording: Wording,
  brief: boolean,
): Outcome {
  const { cases, failure, coverage } = verdict;
  if (failure) return failedOutcome(algorithm, cases, failure, wording);
  const name = describeAlgorithm(algorithm);
  if (cases > 0) {
    const lines = [
      `${name}: ${counted(cases, 'case')}`,
      ...(brief ? [] : describeCoverage(coverage)),
    ];
    return outcome(algorithm, 'passed', cases, lines.join('\n'), { coverage });
  }
  const { needs } = coverage;
  return wording.optional
    ? outcome(algorithm, 'skipped', 0, `${name}: needs ${needs.join(' and ')}`, { needs })
    : outcome(algorithm, 'failed', 0, describeUntried(algorithm, verdict), { needs });
}

export function totalsOf(outcomes: readonly Outcome[]): Totals {
  const totals = { passed: 0, failed: 0, skipped: 0, cases: 0 };
  for (const { status, cases } of outcomes) {
    totals[status]++;
    totals.cases += cases;
  }
  return { ok: totals.failed === 0 && totals.passed > 0, ...totals };
}

export function describeTotals({ passed, failed, skipped, cases }: Totals): string {
  const rest = skipped > 0 ? `, ${skipped} skipped` : '';
  return `${passed} passed, ${failed} failed${rest}; ${counted(cases, 'case')}`;
}
