import { describeAlgorithm, type Algorithm } from '../ucg/algorithm.js';
import { counted } from '../ucs/plural.js';
import { describeFailure, describeUntried, replayCommand, summarise } from './report.js';
import type { Verdict } from './sweep.js';

/** One algorithm's entry in the output of `ucg verify`. */
export interface Outcome extends Verdict {
  readonly algorithm: Algorithm;
  readonly status: 'passed' | 'failed' | 'skipped';
  /** The command that replays the failure, or empty. */
  readonly command: string;
}

export interface Totals extends Record<Outcome['status'] | 'cases', number> {
  readonly ok: boolean;
}

/**
 * @param start the replay command as far as the module
 * @param optional whether it is skipped, rather than failed, if no case suits it
 */
export function outcomeOf(
  algorithm: Algorithm,
  verdict: Verdict,
  start: readonly string[],
  optional: boolean,
): Outcome {
  const { cases, failure } = verdict;
  const command = failure ? replayCommand(start, algorithm, failure.trial) : '';
  const outcome = { ...verdict, algorithm, command };
  if (cases === 0) return { ...outcome, status: optional ? 'skipped' : 'failed' };
  return { ...outcome, status: failure ? 'failed' : 'passed' };
}

export function describeOutcome(outcome: Outcome): string {
  const { algorithm, status, cases, failure, command, needs } = outcome;
  const name = describeAlgorithm(algorithm);
  if (status === 'passed') return `ok    ${name}: ${counted(cases, 'case')}`;
  if (status === 'skipped') return `skip  ${name}: needs ${needs.join(' and ')}`;
  const text = failure
    ? describeFailure(algorithm, failure, command)
    : describeUntried(algorithm, outcome);
  return `FAIL  ${text.replaceAll('\n', '\n      ')}`;
}

export function outcomeToJson(outcome: Outcome): object {
  const { algorithm, status, cases, failure, command: replay, needs } = outcome;
  const { collective, id, name } = algorithm;
  const row = { collective, id, name, status, cases };
  if (failure === undefined) return cases > 0 ? row : { ...row, needs };
  const { kind, rank, step } = failure.finding;
  const message = summarise(algorithm, failure);
  return { ...row, failure: { kind, message, rank, step, case: failure.trial, replay } };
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
