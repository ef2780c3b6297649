import type { Call } from '../call.js';
import { RankProgram } from '../program.js';
import type { Candidate } from '../selection/selector.js';
import { Compiler } from './compiler.js';
import { stampOf } from './stamp.js';
import type { Team } from './team.js';
import type { Invocation } from './workspace.js';

/** A call with its algorithm chosen: UCG's prepared request. */
export class Plan {
  /** The instructions of an earlier run, which later ones replay. */
  routine: Compiler | undefined = undefined;
  private stamp = 0;
  private stamped: Omit<Invocation, 'call' | 'input' | 'output'> | undefined = undefined;

  /** @param isReused whether a run's instructions are worth keeping */
  constructor(
    readonly call: Call,
    readonly choice: Candidate,
    public isReused: boolean,
  ) {}

  compile(team: Team): Compiler {
    const { algorithm, tuning } = this.choice;
    const surroundings = { topology: team.topology, tuning };
    const program = new RankProgram(algorithm, this.call, team.members.rank, surroundings);
    return Compiler.of(program, team, this.call);
  }

  stampFor(invocation: Invocation): number {
    const { caller, type, reduction } = invocation;
    const { stamped } = this;
    if (stamped?.type !== type || stamped.reduction !== reduction || stamped.caller !== caller) {
      this.stamp = stampOf(invocation, this.choice);
      this.stamped = { caller, type, reduction };
    }
    return this.stamp;
  }
}
