import type { Algorithm } from '../ucg/algorithm.js';
import { COLLECTIVE_TRAITS } from '../ucg/collectives.js';
import { Topology } from '../ucg/topology.js';
import { AuditedRun, findingIfUnlike } from './audit.js';
import { obstacleIn, stage, USUAL_ELEMENT_SIZE, type Stage } from './case.js';
import { CoverageLog } from './coverage.js';
import { Dice } from './dice.js';
import type { Finding } from './finding.js';
import { placementOf } from './layouts.js';
import { runStaged } from './run-case.js';
import type { Observer } from './scheduler.js';
import { COMPARED, deedsOf, rehearse, type Script } from './script.js';
import { looksAtSize, numbersIn, Sight } from './sight.js';
import { countsNear } from './sizes.js';
import { STEP_LIMIT } from './strand.js';
import { caseOf, flagsOf, type Trial } from './trial.js';

export interface Failure {
  readonly trial: Trial;
  readonly finding: Finding;
}

/** Carries the first failure out of a sweep. */
export class Refuted extends Error {
  constructor(readonly failure: Failure) {
    super(failure.finding.message);
  }
}

/** Watches a sweep, for a progress bar or a watchdog. */
export interface Monitor extends Pick<Observer, 'resuming'> {
  /** The algorithm's code is about to be run on this. */
  trial?(trial: Trial): void;
}

/** A trial that the algorithm's requirements allow. */
export interface Admitted {
  readonly trial: Trial;
  readonly staged: Stage;
}

/** Runs the trials of one algorithm, and keeps the accounts. */
export class Examiner {
  readonly sight: Sight;
  readonly coverage: CoverageLog;
  /** The numbers that the algorithm's code names. */
  readonly numbers: readonly number[];
  /** The effort so far, in steps or their like. Unlike time, it is the same on every machine. */
  work = 0;
  private readonly tried = new Set<string>();
  private readonly dice = new Dice(1);
  private latest: { trial: Trial; run: AuditedRun } | undefined;
  private site: { key: string; topology: Topology } | undefined;

  constructor(
    readonly algorithm: Algorithm,
    private readonly monitor: Monitor,
  ) {
    this.sight = new Sight(algorithm);
    this.coverage = new CoverageLog(algorithm);
    this.numbers = numbersIn([algorithm.steps, ...algorithm.requires.map(({ holds }) => holds)]);
  }

  /** @param flexible whether it may take a longer message, if a requirement asks for one */
  admit(trial: Trial, flexible: boolean): Admitted | undefined {
    const staged = this.stage(trial);
    if (staged.obstacle === undefined) return { trial, staged };
    this.coverage.excluded(trial, staged.obstacle);
    const lengthened = flexible ? this.lengthen(trial, staged) : undefined;
    return lengthened && this.admit(lengthened, false);
  }

  /** Whether a requirement rules the trial out, whatever its size. */
  isHopeless(trial: Trial): boolean {
    const { obstacle, situation, tuning } = this.stage(trial);
    if (obstacle === undefined || looksAtSize(obstacle, situation, tuning.parameters)) return false;
    this.coverage.excluded(trial, obstacle);
    return true;
  }

  /** Runs a trial, unless it is ruled out or like an earlier one, and says whether it did. */
  examine(given: Trial, flexible: boolean): boolean {
    const admitted = this.admit(given, flexible);
    if (admitted === undefined) return false;
    const { trial } = admitted;
    if (this.tried.has(this.keyOf(trial))) {
      this.coverage.spokenFor(trial);
      return false;
    }
    const { ranks, root = 0 } = trial;
    this.run(admitted, [this.dice.pick([root, ranks - 1, this.dice.below(ranks)])]);
    return true;
  }

  /** Throws `Refuted` if the trial fails. Gives the scripts of the witnesses. */
  run({ trial, staged }: Admitted, witnesses: readonly number[]): Script[] {
    const { latest, monitor } = this;
    monitor.trial?.(trial);
    const run = new AuditedRun(
      this.sight.algorithm,
      staged,
      witnesses,
      monitor.resuming,
      latest?.run,
    );
    this.work += run.weight + this.overheadOf(trial);
    this.coverage.ran(trial, staged);
    this.tried.add(this.keyOf(trial));
    if (run.finding) throw new Refuted({ trial, finding: run.finding });
    this.auditLatest();
    this.latest = { trial, run };
    return [...run.scripts.values()];
  }

  /**
   * Makes the same call twice on the root, and before and after that on another rank, which then
   * sees what the root has left behind. False if the requirements rule the trial out.
   */
  auditFirstCall(given: Trial): boolean {
    const admitted = this.admit(given, true);
    if (admitted === undefined) return false;
    const { trial, staged } = admitted;
    const { ranks, root = 0 } = trial;
    const other = (root + 1) % ranks;
    const how = { limit: COMPARED, resuming: this.monitor.resuming };
    const [before, first, second, after] = [other, root, root, other].map((rank) =>
      rehearse(this.sight.algorithm, staged, rank, how),
    );
    const finding = findingIfUnlike(root, first, second) ?? findingIfUnlike(other, before, after);
    if (finding) throw new Refuted({ trial, finding });
    return true;
  }

  /** Best done when another call has been made since. */
  auditLatest(): void {
    const { latest } = this;
    const finding = latest?.run.auditAgain();
    this.latest = undefined;
    if (latest && finding) throw new Refuted({ trial: latest.trial, finding });
  }

  /** What the root and a neighbor do in a trial: alone where they can, which is far cheaper. */
  sketch(admitted: Admitted): Script[] {
    const { trial, staged } = admitted;
    const { ranks, root = 0 } = trial;
    const witnesses = [...new Set([root, (root + 1) % ranks])];
    this.monitor.trial?.(trial);
    const how = { limit: STEP_LIMIT, resuming: this.monitor.resuming };
    const scripts: Script[] = [];
    for (const rank of witnesses) {
      const script = rehearse(this.sight.algorithm, staged, rank, how);
      this.work += script.weight / 2 + 10;
      if (script.ending !== 'finished') return this.run(admitted, witnesses);
      scripts.push(script);
    }
    return scripts;
  }

  /** What is wrong in a trial that the requirements allow, with no audit and no record. */
  findingIn(trial: Trial): Finding | undefined {
    const staged = this.stage(trial);
    if (staged.obstacle) return undefined;
    this.work += this.overheadOf(trial);
    return runStaged(this.algorithm, staged, {
      resuming: this.monitor.resuming,
      began: (_rank, _index, step) => void (this.work += deedsOf(step).length || 1),
    });
  }

  private overheadOf({ ranks }: Trial): number {
    const { vector, rooted } = COLLECTIVE_TRAITS[this.algorithm.collective];
    return 60 + ranks * (8 + (vector ? ranks * (rooted ? 0.1 : 0.5) : 0));
  }

  private stage(trial: Trial): Stage {
    const { ranks, layout, nodes, sockets, binding } = trial;
    const key = `${ranks} ${layout} ${nodes} ${sockets} ${binding}`;
    if (this.site?.key !== key)
      this.site = { key, topology: new Topology(placementOf(trial, ranks)) };
    const { topology } = this.site;
    this.monitor.trial?.(trial);
    return stage(this.sight.algorithm, caseOf(this.algorithm, trial, topology.placement), topology);
  }

  /** The same for two trials that the algorithm cannot tell apart, by what it has read so far. */
  private keyOf(trial: Trial): string {
    const { layout, elementSize } = this.sight;
    const site = { layout: undefined, nodes: undefined, sockets: undefined, binding: undefined };
    const unread = { ...(!layout && site), ...(!elementSize && { elementSize: undefined }) };
    return flagsOf({ ...trial, ...unread }).join(' ');
  }

  private lengthen(trial: Trial, { obstacle, situation, tuning }: Stage): Trial | undefined {
    if (!obstacle || !looksAtSize(obstacle, situation, tuning.parameters)) return undefined;
    const { ranks, ppn, nodes, count } = situation;
    const { elementSize = USUAL_ELEMENT_SIZE } = trial;
    const factors = [1, 2, 4, 8, ...Object.values(tuning.parameters ?? {}), ...this.numbers];
    const units = [1, ranks, ppn, nodes, ranks * ranks]
      .flatMap((unit) =>
        factors.flatMap((factor) => [unit * factor, (unit * factor) / elementSize]),
      )
      .filter((unit) => unit >= 1 && Number.isInteger(unit));
    const enough = countsNear(count, units).find((each) => {
      const longer = { ...situation, count: each, bytes: each * elementSize };
      return obstacleIn(this.algorithm, longer, tuning.parameters) === undefined;
    });
    if (enough === undefined) return undefined;
    const more = (each: number): number => each + enough - count;
    return trial.counts
      ? { ...trial, counts: trial.counts.map(more) }
      : { ...trial, count: more(trial.count ?? 1) };
  }
}
