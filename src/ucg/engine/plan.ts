import type { Call } from '../call.js';
import { RankProgram } from '../program.js';
import type { Candidate } from '../selection/selector.js';
import { isBatch, type Copy, type Step, type Steps } from '../steps.js';
import type { Topology } from '../topology.js';

/** What the executor needs of a `RankProgram`. */
export interface Script {
  readonly setup: Copy | undefined;
  readonly steps: Iterator<Step>;
}

function carriesValues(step: Step): boolean {
  if (isBatch(step)) return step.some(carriesValues);
  return step?.kind === 'sendValues' || step?.kind === 'recvValues';
}

/** A call with its algorithm chosen: UCG's prepared request. */
export class Plan {
  private recorded: { setup: Copy | undefined; steps: Step[] } | undefined = undefined;

  /** @param reusable whether to record the steps of the first run and replay them after that */
  constructor(
    readonly call: Call,
    readonly choice: Candidate,
    private readonly reusable: boolean,
  ) {}

  script(rank: number, topology: Topology): Script {
    const { recorded, choice } = this;
    if (recorded) return { setup: recorded.setup, steps: recorded.steps.values() };
    const { algorithm, tuning } = choice;
    const program = new RankProgram(algorithm, this.call, rank, { topology, tuning });
    return this.reusable ? { setup: program.setup, steps: this.record(program) } : program;
  }

  private *record({ setup, steps: original }: RankProgram): Steps {
    const steps: Step[] = [];
    for (const step of original) {
      steps.push(isBatch(step) ? [...step] : step);
      yield step;
    }
    // Steps that follow from values received may be different next time.
    if (!steps.some(carriesValues)) this.recorded = { setup, steps };
  }
}
