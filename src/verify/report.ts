import { describeAlgorithm, type Algorithm } from '../ucg/algorithm.js';
import type { Step } from '../ucg/steps.js';
import { MAIN_STRAND } from '../ucg/strands.js';
import type { Failure } from './examiner.js';
import { isOfOneRun, type Finding } from './finding.js';
import { runCase } from './run-case.js';
import { deedsOf } from './script.js';
import type { Verdict } from './sweep.js';
import { caseOf, describeTrial, flagsOf, type Trial } from './trial.js';
import { describeStep } from './words.js';

/** The steps that are listed before the one to blame. */
const LEAD_UP = 4;
/** The steps of a rank that a replay lists. */
const REPLAYED = 200;

/** For example `3 ranks, count 4: element 2 on rank 1 lacks rank 0's contribution`. */
export function summarise({ collective }: Algorithm, { trial, finding }: Failure): string {
  if (finding.kind === 'bad-definition') return finding.message;
  return `${describeTrial(collective, trial)}: ${finding.message}`;
}

/** @param start the command as far as the module, such as `['ucg', 'verify', 'ring.ts']` */
export function replayCommand(
  start: readonly string[],
  algorithm: Algorithm,
  trial: Trial,
): string {
  const which = ['--collective', algorithm.collective, '--algorithm', algorithm.name];
  const quote = (word: string): string =>
    /^[\w./,:=@-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
  return [...start, ...which, '--replay', ...flagsOf(trial)].map(quote).join(' ');
}

/** The failing case, what led up to it, and the command that replays it. */
export function describeFailure(
  algorithm: Algorithm,
  failure: Failure,
  command: string,
  details = detailsOf(algorithm, failure),
): string {
  return [
    `${describeAlgorithm(algorithm)} is wrong (${failure.finding.kind}).`,
    summarise(algorithm, failure),
    ...details,
    ...(failure.finding.kind === 'bad-definition' ? [] : [`Replay: ${command}`]),
  ].join('\n');
}

/** Runs the case again, for the steps before the one to blame. */
function detailsOf(algorithm: Algorithm, { trial, finding }: Failure): string[] {
  if (!isOfOneRun(finding)) return [];
  const last = finding.step ?? -1;
  let silent = true;
  const lines = listSteps(algorithm, trial, finding, (rank, index, step) => {
    silent &&= !deedsOf(step).some((deed) => 'peer' in deed);
    return rank === finding.rank && index >= last - LEAD_UP && index <= last;
  })[finding.rank];
  const lacksData = finding.kind === 'missing-contribution' || finding.kind === 'early-exit';
  return [
    ...framesOf(finding.cause),
    ...(silent && lacksData ? ['No rank sends anything. Is a yield or yield* missing?'] : []),
    ...(lines.length > 0 ? [`Steps of rank ${finding.rank}:`, ...lines] : []),
  ];
}

/** The stack of what an algorithm threw, down to where the verifier called it. */
function framesOf(cause: unknown): string[] {
  const lines = String((cause as Error | undefined)?.stack).split('\n');
  const frames = lines.filter((line) => /^\s+at .*:\d+\)?$/.test(line));
  const ours = frames.findIndex((frame) => /Strand\.next|RankProgram/.test(frame));
  return ours < 0 ? frames : frames.slice(0, ours);
}

export function describeUntried(algorithm: Algorithm, { coverage: { needs } }: Verdict): string {
  const problem = `it needs ${needs.join(' and ')}, which no case offers`;
  return `${describeAlgorithm(algorithm)} was never run: ${problem}; try other ranks or counts`;
}

/** What every rank does in a trial. */
export function describeRun(algorithm: Algorithm, trial: Trial, finding?: Finding): string {
  const { node, socket } = caseOf(algorithm, trial).placement;
  const ranks = listSteps(algorithm, trial, finding, (_, index) => index <= REPLAYED).flatMap(
    (lines, rank) => [
      `Rank ${rank} (node ${node[rank]}, ${typeof socket?.[rank] === 'number' ? `socket ${socket[rank]}` : 'unbound'}):`,
      ...(lines.length > REPLAYED ? [...lines.slice(0, REPLAYED), '  ...'] : lines),
    ],
  );
  return [describeTrial(algorithm.collective, trial), ...ranks].join('\n');
}

/** For each rank, a line for each step that is wanted. An arrow marks the one to blame. */
function listSteps(
  algorithm: Algorithm,
  trial: Trial,
  finding: Finding | undefined,
  wanted: (rank: number, index: number, step: Step) => boolean,
): string[][] {
  const lines = Array.from({ length: trial.ranks }, (): string[] => []);
  runCase(algorithm, caseOf(algorithm, trial), {
    began(rank, index, step, strand) {
      if (!wanted(rank, index, step)) return;
      const mark = rank === finding?.rank && index === finding.step ? '>' : ' ';
      const where = strand === MAIN_STRAND ? '' : `strand ${strand}: `;
      lines[rank].push(`${mark} ${String(index).padStart(3)}  ${where}${describeStep(step)}`);
    },
  });
  return lines;
}
