// In a real job each rank may have a process of its own, calls may overlap, and strands take turns
// as messages come. So a rank's steps must follow from its context and its control values alone.
// To see that they do, it is also run alone, when any variable outside `steps` holds something else.
import type { Algorithm } from '../ucg/algorithm.js';
import type { Stage } from './case.js';
import type { Finding } from './finding.js';
import { runStaged } from './run-case.js';
import type { Observer } from './scheduler.js';
import { COMPARED, deedsOf, rehearse, Script, type Rehearsal } from './script.js';

/** Two scripts of one rank in one call must agree. */
export function findingIfUnlike(rank: number, first: Script, second: Script): Finding | undefined {
  const difference = first.differenceFrom(second);
  if (difference === undefined) return undefined;
  const problem = `rank ${rank} ${difference[1]} in one run of this call, but ${difference[0]} there in another`;
  const remedy = 'share no variable between ranks, calls or schedules, and use no clock or chance';
  return { kind: 'hidden-state', rank, step: undefined, message: `${problem}; ${remedy}` };
}

/** A run of one case, with some of its ranks as witnesses. */
export class AuditedRun {
  readonly finding: Finding | undefined;
  /** The witnesses' scripts. */
  readonly scripts = new Map<number, Script>();
  /** The sum of all ranks' weights. */
  weight = 0;
  /** The control values that were sent to each witness, by sender and strand. */
  private readonly mail = new Map<string, Int32Array[]>();

  /** @param earlier a run of another case, whose call is made to overlap with this one */
  constructor(
    private readonly algorithm: Algorithm,
    private readonly staged: Stage,
    private readonly witnesses: readonly number[],
    private readonly resuming: Observer['resuming'],
    earlier?: AuditedRun,
  ) {
    const interrupt = (): unknown => earlier?.alone(earlier.witnesses[0], { limit: 1 });
    const before = witnesses.map((rank) => this.alone(rank, { limit: COMPARED, interrupt }));
    const finding = this.run();
    this.finding = this.compare(before) ?? finding;
  }

  /** What could not be tried beforehand: steps that follow control values, and another order. */
  auditAgain(): Finding | undefined {
    const scripts = [...this.scripts.values()];
    if (this.mail.size === 0 && !scripts.some(({ hasStrands }) => hasStrands)) return undefined;
    const again = this.witnesses.map((rank) => {
      const answer = (peer: number, strand: number): Int32Array | undefined =>
        this.mail.get(`${peer} ${rank} ${strand}`)?.shift();
      return this.alone(rank, { limit: COMPARED, answer, backwards: true });
    });
    return this.compare(again);
  }

  private alone(rank: number, how: Rehearsal): Script {
    return rehearse(this.algorithm, this.staged, rank, { ...how, resuming: this.resuming });
  }

  private run(): Finding | undefined {
    const { scripts, mail } = this;
    for (const rank of this.witnesses) scripts.set(rank, new Script());
    const finding = runStaged(this.algorithm, this.staged, {
      resuming: this.resuming,
      began: (rank, _, step, strand) => {
        const deeds = deedsOf(step);
        this.weight += deeds.length || 1;
        scripts.get(rank)?.add(step, strand);
        for (const deed of deeds) {
          if (deed.kind !== 'sendValues' || !scripts.has(deed.peer)) continue;
          const key = `${rank} ${deed.peer} ${strand}`;
          if (!mail.has(key)) mail.set(key, []);
          mail.get(key)?.push(deed.values.slice());
        }
      },
    });
    if (finding === undefined) for (const script of scripts.values()) script.ending = 'finished';
    return finding;
  }

  private compare(rehearsed: readonly Script[]): Finding | undefined {
    for (const [index, rank] of this.witnesses.entries()) {
      const finding = findingIfUnlike(rank, rehearsed[index], this.scripts.get(rank) as Script);
      if (finding) return finding;
    }
    return undefined;
  }
}
