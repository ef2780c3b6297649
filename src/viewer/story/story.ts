import type { Choice } from '../../lab/choice.js';
import type { Outcome } from '../../sim/simulate-job.js';
import type { Finding, FindingKind } from '../../verify/finding.js';
import { runCase } from '../../verify/run-case.js';
import type { Algorithm } from '../../ucg/algorithm.js';
import { UsageError } from '../../ucs/errors.js';
import { Recording, type Message, type RankRecord } from './recording.js';
import type { Scene } from './scene.js';

const STALLS: readonly FindingKind[] = ['deadlock', 'unreceived-message', 'unsent-message'];

export interface Round {
  readonly messages: readonly Message[];
  /** In a run that stalls, the sends and receives that wait from now on. */
  readonly stuck: readonly Message[];
}

export interface Fault extends Finding {
  readonly round: number;
}

/** One run of one algorithm, ready to draw. */
export interface Story {
  readonly scene: Scene;
  readonly choice: Choice;
  readonly algorithm: Algorithm;
  /** Round 0 is the start, and has no messages. */
  readonly rounds: readonly Round[];
  readonly lastRound: number;
  readonly ranks: readonly Readonly<RankRecord>[];
  /** What the verifier found wrong with this run. */
  readonly fault: Fault | undefined;
  /** The simulator's prediction, with its timeline. A run with a fault has none. */
  readonly outcome: Outcome | undefined;
}

/** Runs an algorithm on symbols, for what happens, and in the simulator, for when. */
export function tell(scene: Scene, choice: Choice): Story {
  const { algorithm } = choice;
  const obstacle = scene.obstacle(choice);
  if (obstacle) {
    const instead = scene.select().chosen.algorithm.name;
    throw new UsageError(
      `${algorithm.name} does not apply here: it needs ${obstacle.needs}; the policy picks ${instead}`,
    );
  }
  const recording = new Recording(scene.topology);
  const finding = runCase(algorithm, scene.caseOf(choice), recording);
  const { ranks } = recording;
  const lastRound = Math.max(...ranks.map(({ round }) => round));

  const rounds = Array.from({ length: lastRound + 1 }, () => ({
    messages: [] as Message[],
    stuck: [] as Message[],
  }));
  for (const message of recording.messages) rounds[message.round].messages.push(message);
  if (finding && STALLS.includes(finding.kind)) {
    for (const message of recording.unmatched()) rounds[message.round].stuck.push(message);
  }
  for (const { messages } of rounds) messages.sort((a, b) => a.src - b.src);

  const roundOf = ({ rank, step }: Finding): number =>
    step === undefined ? lastRound : (ranks[rank].steps[step]?.lastRound ?? ranks[rank].round);
  const fault = finding && { ...finding, round: roundOf(finding) };
  const outcome = fault ? undefined : scene.simulate(choice, { timeline: true });
  return { scene, choice, algorithm, rounds, lastRound, ranks, fault, outcome };
}
