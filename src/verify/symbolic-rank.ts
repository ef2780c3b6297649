import type { Algorithm } from '../ucg/algorithm.js';
import type { Call } from '../ucg/call.js';
import { COLLECTIVE_TRAITS } from '../ucg/collectives.js';
import { RankProgram, type Surroundings } from '../ucg/program.js';
import type { Memory } from '../ucg/region.js';
import type { Step } from '../ucg/steps.js';
import { messageOf } from '../ucs/errors.js';
import { checkForm, isGenerator, type Stepper } from './check-step.js';
import { CONTRACTS, type Contract } from './contract.js';
import { fail, Found } from './finding.js';
import { RankMemory } from './rank-memory.js';
import { rankSet, type Algebra, type RankSet } from './value.js';

/** The steps that one rank may take in one call. */
const STEP_LIMIT = 1_000_000;

/** One rank in a symbolic run: its program, how far it has got, and what it holds. */
export class SymbolicRank implements Stepper {
  readonly groupSize: number;
  readonly contract: Contract;
  readonly memory: RankMemory;
  readonly memories: readonly Memory[];
  /** The index of the step that it is at. */
  step: number | undefined = undefined;
  /** How many of that step's transfers have found no partner yet. */
  unmatched = 0;
  /** In a barrier, the ranks that it knows to have entered. */
  heardFrom: RankSet;
  private readonly program: RankProgram;

  constructor(
    algorithm: Algorithm,
    private readonly call: Call,
    readonly rank: number,
    surroundings: Surroundings,
    algebra: Algebra,
  ) {
    this.groupSize = surroundings.topology.layout.ranks;
    this.heardFrom = call.collective === 'barrier' ? rankSet(rank) : 0n;
    try {
      this.program = new RankProgram(algorithm, call, rank, surroundings);
    } catch (cause) {
      throw this.exception(cause);
    }
    if (!isGenerator(this.program.steps)) {
      fail('malformed-step', this, 'steps must be a generator, and not async: *steps(context) {}');
    }
    this.memories = this.program.memories;
    this.contract = CONTRACTS[call.collective](rank, call, this.groupSize - 1);
    this.memory = new RankMemory(this.program, this.contract, algebra, this);
  }

  /** Moves on to the next step, and checks its form. Undefined at the end. */
  next(): Step | undefined {
    const index = (this.step ?? -1) + 1;
    let result: IteratorResult<Step, void>;
    try {
      result = this.program.steps.next();
    } catch (cause) {
      this.step = index;
      throw this.exception(cause);
    }
    if (result.done) return undefined;
    this.step = index;
    if (index === STEP_LIMIT) {
      fail('endless', this, `rank ${this.rank} has not finished after ${STEP_LIMIT} steps`);
    }
    checkForm(result.value, this);
    return result.value;
  }

  checkMayReduce(): void {
    const { collective } = this.call;
    if (COLLECTIVE_TRAITS[collective].reduces) return;
    fail('malformed-step', this, `rank ${this.rank} reduces, but ${collective} has no operation`);
  }

  private exception(cause: unknown): Found {
    const { rank, step } = this;
    const message = `rank ${rank} throws: ${messageOf(cause)}`;
    return new Found({ kind: 'exception', rank, step, message, cause });
  }
}
