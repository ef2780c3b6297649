import { messageOf } from '../ucs/errors.js';
import type { Check, LoadAnswer } from './checks/check.js';
import { checkDeadlock } from './checks/deadlock.js';
import { checkDoubling } from './checks/doubling.js';
import { checkHalo } from './checks/halo.js';
import { checkRing } from './checks/ring.js';
import { checkSelection } from './checks/selection.js';
import { checkSpeedUp } from './checks/speed-up.js';
import { checkTopology } from './checks/topology.js';
import { checkTrees } from './checks/trees.js';
import { findLesson } from './lessons.js';

export interface Verdict {
  readonly solved: boolean;
  /** What was shown to hold, or what is still wrong. */
  readonly message: string;
  /** The verifier's or the run's own error, if there was one. */
  readonly cause?: unknown;
}

/** In the order of the lessons. */
const CHECKS: readonly Check[] = [
  checkDeadlock,
  checkTrees,
  checkDoubling,
  checkRing,
  checkTopology,
  checkSelection,
  checkSpeedUp,
  checkHalo,
];

/**
 * Judges an answer to a lesson's exercise. It has no time limit of its own.
 *
 * @param load evaluates the answer's module afresh, so that ranks share no variables
 */
export async function checkAnswer(
  lesson: number,
  load: () => Promise<Record<string, unknown>>,
): Promise<Verdict> {
  const check = CHECKS[findLesson(lesson).number - 1];
  const loadAnswer: LoadAnswer = async () => {
    const { default: answer } = await load();
    if (answer === undefined) throw new Error('The file needs its "export default".');
    return answer;
  };
  try {
    return { solved: true, message: await check(loadAnswer) };
  } catch (error) {
    return { solved: false, message: messageOf(error), cause: error };
  }
}
