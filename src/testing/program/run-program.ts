import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { CompiledProgram } from '../../files/compile-program.js';
import { isScript, PACKAGE_NAME } from '../../files/find-package.js';
import * as library from '../../index.js';
import type { StreamName } from '../../launch/stream-name.js';
import { UsageError } from '../../ucs/errors.js';
import type { Environment } from '../../ucs/settings.js';
import { isVerdict, reportOf, type JobOptions, type JobReport, type JobRun } from '../run-job.js';
import { runModules } from '../run-modules.js';
import { checkRunOptions, OPTION_NAMES } from '../run-options.js';
import type { PlatformOption, RunOptions } from '../run-options.js';
import { standIns } from './stand-ins.js';

const NOTHING_TIMED = `no rank called init(), so there is nothing to time; call it, and leave ${PACKAGE_NAME} out of any bundle`;

export interface ProgramOptions extends RunOptions {
  /** The words after the program's name in `process.argv`. */
  readonly args?: readonly string[];
}

export interface ProgramResult extends JobReport {
  /** What each rank printed. */
  readonly stdout: string[];
  readonly stderr: string[];
}

export interface ProgramJob extends JobOptions, ProgramOptions {
  /** The rank that reads this process's standard input; none by default. */
  readonly stdinRank?: number;
  onOutput(text: string, rank: number, stream: StreamName): void;
}

export async function loadProgram(path: string): Promise<CompiledProgram> {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) {
    throw new UsageError(`program ${path} is not a file; check the path`);
  }
  if (!isScript(path)) {
    throw new UsageError(`program ${path} cannot run in one process; give a .ts or .js file`);
  }
  return (await import('../../files/compile-program.js')).compileProgram(path, library);
}

function relocate(thrown: unknown, { locate }: CompiledProgram): void {
  const seen = new Set<unknown>();
  for (let each = thrown as Error; Object(each) === each && !seen.has(each);) {
    const { message, stack } = each;
    if (typeof message === 'string') Reflect.set(each, 'message', locate(message));
    if (typeof stack === 'string') Reflect.set(each, 'stack', locate(stack, 'absolute'));
    seen.add(each);
    each = each.cause as Error;
  }
}

/** Runs a copy of the program for each rank. Only wrong options make it reject. */
export async function runCopies(program: CompiledProgram, job: ProgramJob): Promise<JobRun> {
  const { args = [], env, onOutput, log = (line: string): void => console.error('%s', line) } = job;
  const { locate } = program;
  const inherited = { ...process.env };
  const environmentOf = (rank: number, size: number): Environment => ({
    ...inherited,
    ...(typeof env === 'function' ? env(rank) : env),
    OMPI_COMM_WORLD_RANK: `${rank}`,
    OMPI_COMM_WORLD_SIZE: `${size}`,
  });
  const logs = typeof log === 'function' ? { log: (line: string) => log(locate(line)) } : {};
  let hasJoined = false;
  const run = await runModules({ ...job, ...logs }, (rank, join, own) => {
    const init: typeof join = (options) => {
      hasJoined = true;
      return join(options);
    };
    const setting = {
      argv: [process.execPath, program.path, ...args],
      env: environmentOf(rank, own.jobSize),
      readsStdin: rank === job.stdinRank,
      write: (text: string, stream: StreamName) => onOutput(locate(text), rank, stream),
    };
    return program.evaluate(standIns(own, setting, { [PACKAGE_NAME]: { ...library, init } }));
  });
  relocate(run.error, program);
  const { timeline } = run;
  const failure = timeline?.outcome.failure;
  return {
    ...run,
    error: run.error ?? (job.platform && !hasJoined ? new UsageError(NOTHING_TIMED) : undefined),
    warnings: run.warnings.map((line) => locate(line)),
    wrongCalls: run.wrongCalls.map((line) => locate(line)),
    timeline: timeline && {
      ...timeline,
      outcome: { ...timeline.outcome, failure: failure && locate(failure) },
    },
  };
}

function checkArguments(path: unknown, options: ProgramOptions): void {
  if (typeof path !== 'string') {
    throw new UsageError("the first argument must be the program's path, such as 'pi.ts'");
  }
  checkRunOptions(options, [...OPTION_NAMES, 'args'], 'second');
  const { args = [] } = options;
  if (Array.isArray(args) && args.every((word) => typeof word === 'string')) return;
  throw new UsageError("args must be a list of strings, such as ['1000']");
}

/** Runs a program's file, unchanged, as many ranks in this process. */
export function runProgram(
  file: string | URL,
  options: ProgramOptions & { readonly platform: PlatformOption },
): Promise<ProgramResult & { readonly timeUs: number }>;
export function runProgram(file: string | URL, options: ProgramOptions): Promise<ProgramResult>;
export async function runProgram(
  file: string | URL,
  options: ProgramOptions,
): Promise<ProgramResult> {
  const path = String(file).startsWith('file:') ? fileURLToPath(String(file)) : (file as string);
  checkArguments(path, options);
  const printed = { stdout: [] as string[], stderr: [] as string[] };
  const onOutput = (text: string, rank: number, stream: StreamName): void => {
    printed[stream][rank] = (printed[stream][rank] ?? '') + text;
  };
  const run = await runCopies(await loadProgram(path), { ...options, onOutput });
  const [stdout, stderr] = [printed.stdout, printed.stderr].map((texts) =>
    Array.from({ length: run.ranks }, (_, rank) => texts[rank] ?? ''),
  );
  // It was made in a timer, so its own stack does not lead to the test.
  if (isVerdict(run.error)) Error.captureStackTrace(run.error, runProgram);
  if (run.error) throw Object.assign(run.error, { stdout, stderr });
  return { stdout, stderr, ...reportOf(run) };
}
