import { rankAlgorithms, simulate } from '../../lab/simulate.js';
import * as api from '../../mpi/api.js';
import { DeadlockError, MismatchError } from '../../mpi/diagnosis/supervisor.js';
import { PRESETS } from '../../sim/platform.js';
import { runRanks } from '../../testing/run-ranks.js';
import { RankError } from '../../testing/rank-error.js';
import { VerificationError, verifyAlgorithm } from '../../testing/verify-algorithm.js';
import { StepLines } from './lines.js';
import { Modules, type Exports } from './modules.js';
import { Output } from './output.js';
import { MAIN_FILE, type Reporter, type Request } from './protocol.js';

const TESTING = { verifyAlgorithm, DeadlockError, MismatchError, RankError, VerificationError };
const LAB = { simulate, rankAlgorithms, presets: PRESETS };

/** One press of Run: the student's code, and all that it can see. */
export class Session {
  readonly output: Output;
  readonly stepLines = new StepLines();
  private readonly modules: Modules;
  /** The runs and timers that the code has started, which it need not have awaited. */
  private readonly pending = new Set<unknown>();

  constructor(
    readonly request: Request,
    readonly report: Reporter,
  ) {
    this.output = new Output(report);
    this.modules = new Modules(request);
  }

  /** Evaluates the code afresh, with this `init`. */
  load(init: unknown, rank?: number, exit?: (status?: number) => never): Promise<Exports> {
    const { pending } = this;
    const run = (...args: Parameters<typeof runRanks>): Promise<unknown> => {
      const running = runRanks(...args).finally(() => pending.delete(running));
      pending.add(running);
      return running;
    };
    const timers = {
      setTimeout(callback: (...args: unknown[]) => void, ms?: number, ...args: unknown[]): unknown {
        const timer = setTimeout(() => pending.delete(timer) && callback(...args), ms);
        pending.add(timer);
        return timer;
      },
      clearTimeout(timer: number): void {
        pending.delete(timer);
        clearTimeout(timer);
      },
    };
    const { console, stream } = this.output.printersOf(rank);
    const process = { argv: ['node', MAIN_FILE], env: {}, stdout: stream, stderr: stream, exit };
    return this.modules.load({
      packages: {
        'ucg-emu': { ...this.stepLines.watch(api), init },
        'ucg-emu/testing': { ...TESTING, runRanks: run },
        'ucg-emu/lab': LAB,
      },
      globals: { console, process, ...timers },
    });
  }

  /** Waits until the code has nothing going on, as Node does before it exits. */
  async idle(): Promise<void> {
    do await new Promise((resolve) => setTimeout(resolve, 10));
    while (this.pending.size > 0);
  }
}
