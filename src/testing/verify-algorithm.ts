import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineAlgorithm, type Algorithm } from '../ucg/algorithm.js';
import { UsageError } from '../ucs/errors.js';
import type { Finding, FindingKind } from '../verify/finding.js';
import { describeFailure, describeUntried, replayCommand } from '../verify/report.js';
import type { Scope } from '../verify/scope.js';
import { sweep } from '../verify/sweep.js';

export interface VerifyOptions extends Scope {
  /** The file that exports the algorithm, for the replay command. By default, that of its steps. */
  readonly module?: string;
}

/** An algorithm is wrong. The message has the smallest failing case and how to replay it. */
export class VerificationError extends Error {
  override name = 'VerificationError';
  readonly kind: FindingKind;
  readonly rank: number;
  readonly step: number | undefined;

  constructor(message: string, { kind, rank, step, cause }: Finding) {
    super(message, cause === undefined ? undefined : { cause });
    this.kind = kind;
    this.rank = rank;
    this.step = step;
  }
}

/** Proves an algorithm right on 1 to 64 ranks, or throws. */
export function verifyAlgorithm(
  definition: Algorithm,
  { module, ...scope }: VerifyOptions = {},
): void {
  const algorithm = defineAlgorithm(definition);
  const verdict = sweep(algorithm, scope);
  const { cases, failure } = verdict;
  if (cases === 0) throw new UsageError(describeUntried(algorithm, verdict));
  if (failure === undefined) return;
  const start = ['npx', 'ucg', 'verify', module ?? moduleOf(algorithm) ?? 'MODULE'];
  const command = replayCommand(start, algorithm, failure.trial);
  throw new VerificationError(describeFailure(algorithm, failure, command), failure.finding);
}

/** A function does not know its file, but a stack does: so `steps` is made to throw. */
function moduleOf(algorithm: Algorithm): string | undefined {
  const tripwire = new Proxy({} as never, {
    get(): never {
      throw new Error();
    },
  });
  try {
    algorithm.steps(tripwire).next();
  } catch (error) {
    const frames = [...String((error as Error)?.stack).matchAll(/at (?:(.*?) \()?(.+):\d+:\d+/g)];
    const file = frames[frames.findIndex(([, name]) => name === moduleOf.name) - 1]?.[2];
    // The command could not load a test file, which needs its test runner.
    if (file === undefined || /\.(test|spec)\.\w+$/.test(file)) return undefined;
    return relative(process.cwd(), file.startsWith('file:') ? fileURLToPath(file) : file);
  }
  return undefined;
}
