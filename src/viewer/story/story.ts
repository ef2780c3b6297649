import type { Choice } from '../../lab/choice.js';
import type { Finding, FindingKind } from '../../verify/finding.js';
import { runCase } from '../../verify/run-case.js';
import { parameterValues } from '../../ucg/parameters.js';
import { UsageError } from '../../ucs/errors.js';
import type { Fault, Plot } from './plot.js';
import { Recording, type LineFinder } from './recording.js';
import { Rounds } from './rounds.js';
import type { Scene } from './scene.js';

const STALLS: readonly FindingKind[] = ['deadlock', 'unreceived-message', 'unsent-message'];

/** One run of one algorithm, ready to draw. */
export interface Story extends Plot {
  readonly scene: Scene;
}

export function tell(scene: Scene, choice: Choice): Story {
  return { scene, ...plotOf(scene, choice) };
}

/** Runs an algorithm on symbols, for what happens, and in the simulator, for when. */
export function plotOf(scene: Scene, choice: Choice, lineOf: LineFinder = () => undefined): Plot {
  const { collective, id, name } = choice.algorithm;
  const obstacle = scene.obstacle(choice);
  if (obstacle) {
    const instead = scene.select().chosen.algorithm.name;
    throw new UsageError(
      `${name} does not apply here: it needs ${obstacle.needs}; the policy picks ${instead}`,
    );
  }
  const recording = new Recording(scene.setup.ranks, lineOf);
  const finding = runCase(choice.algorithm, scene.caseOf(choice), recording);
  const { ranks } = recording;
  const rounds = new Rounds(recording, scene.topology, scene.view);
  if (finding && STALLS.includes(finding.kind)) rounds.addStuck();
  const lastRound = rounds.all.length - 1;

  const faultOf = ({ kind, message, rank, step }: Finding): Fault => {
    const { steps } = ranks[rank];
    // A step that is malformed, or throws, is not recorded: it comes after the last that is.
    const round = step === undefined ? lastRound : ((steps[step] ?? steps.at(-1))?.lastRound ?? 0);
    return { kind, message, rank, step, round: Math.min(round, lastRound) };
  };
  return {
    algorithm: { collective, id, name },
    parameters: parameterValues(choice.algorithm, choice.tuning.parameters),
    rounds: rounds.all,
    lastRound,
    ranks,
    fault: finding && faultOf(finding),
    outcome: finding ? undefined : scene.simulate(choice, { timeline: true }),
  };
}
