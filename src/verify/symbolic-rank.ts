import type { Algorithm } from '../ucg/algorithm.js';
import type { Call } from '../ucg/call.js';
import { COLLECTIVE_TRAITS } from '../ucg/collectives.js';
import { RankProgram, type Surroundings } from '../ucg/program.js';
import type { Memory } from '../ucg/region.js';
import { isGenerator, type Stepper } from './check-step.js';
import { CONTRACTS, type Contract } from './contract.js';
import { fail, thrown } from './finding.js';
import { RankMemory } from './rank-memory.js';
import { Strand } from './strand.js';
import { rankSet, type Algebra } from './value.js';

/** One rank in a symbolic run: its program, how far it has got, and what it holds. */
export class SymbolicRank implements Stepper {
  readonly groupSize: number;
  readonly contract: Contract;
  readonly memory: RankMemory;
  readonly memories: readonly Memory[];
  readonly main: Strand;
  /** The index of its latest step, in whichever strand. */
  step: number | undefined = undefined;
  stepsTaken = 0;

  constructor(
    algorithm: Algorithm,
    private readonly call: Call,
    readonly rank: number,
    surroundings: Surroundings,
    algebra: Algebra,
  ) {
    this.groupSize = surroundings.topology.layout.ranks;
    let program: RankProgram;
    try {
      program = new RankProgram(algorithm, call, rank, surroundings);
    } catch (cause) {
      throw thrown(this, cause);
    }
    if (!isGenerator(program.steps)) {
      fail('malformed-step', this, 'steps must be a generator, and not async: *steps(context) {}');
    }
    this.memories = program.memories;
    this.contract = CONTRACTS[call.collective](rank, call, this.groupSize - 1);
    this.memory = new RankMemory(program, this.contract, algebra);
    this.main = new Strand(this, program.steps, call.collective === 'barrier' ? rankSet(rank) : 0n);
  }

  checkMayReduce(): void {
    const { collective } = this.call;
    if (COLLECTIVE_TRAITS[collective].reduces) return;
    fail('malformed-step', this, `rank ${this.rank} reduces, but ${collective} has no operation`);
  }
}
