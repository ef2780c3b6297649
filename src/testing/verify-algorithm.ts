import { withDefaults, type Algorithm } from '../ucg/algorithm.js';
import { UsageError } from '../ucs/errors.js';
import type { Coverage } from '../verify/coverage.js';
import type { Finding, FindingKind } from '../verify/finding.js';
import { describeFailure, describeUntried, replayCommand } from '../verify/report.js';
import type { Scope } from '../verify/scope.js';
import { sweep } from '../verify/sweep.js';

export interface VerifyOptions extends Scope {
  /** The file that exports the algorithm, for the replay command. By default, that of its steps. */
  readonly module?: string;
  /** Told what a pass covered, and what it did not. */
  onCoverage?(coverage: Coverage): void;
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

/** Proves an algorithm right in thousands of cases, or throws. It returns nothing, as a test must. */
export function verifyAlgorithm(
  definition: Algorithm,
  { module, onCoverage, ...scope }: VerifyOptions = {},
): void {
  const algorithm = withDefaults(definition);
  const verdict = sweep(algorithm, scope);
  const { cases, failure } = verdict;
  if (failure === undefined) {
    if (cases === 0) throw new UsageError(describeUntried(algorithm, verdict));
    onCoverage?.(verdict.coverage);
    return;
  }
  const start = ['npx', 'ucg', 'verify', module ?? moduleOf(algorithm) ?? 'MODULE'];
  const command = replayCommand(start, algorithm, failure.trial);
  throw new VerificationError(describeFailure(algorithm, failure, command), failure.finding);
}

/** A stack's path or URL, from the working folder if it lies there. This also runs in a browser. */
function shortPath(file: string): string {
  const slashed = (path: string): string => path.replaceAll('\\', '/').replace(/^\/(?=\w:)/, '');
  const path = slashed(
    file.startsWith('file:') ? decodeURIComponent(new URL(file).pathname) : file,
  );
  const folder = `${slashed(globalThis.process?.cwd?.() ?? '.')}/`;
  return path.startsWith(folder) ? path.slice(folder.length) : path;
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
    return shortPath(file);
  }
  return undefined;
}
