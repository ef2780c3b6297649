// What the checks share whose answer is an algorithm.
import { simulate } from '../../lab/simulate.js';
import { alphaUs, PRESETS, transferUs, type Platform } from '../../sim/platform.js';
import { situationIn } from '../../sim/scenario.js';
import { verifyAlgorithm } from '../../testing/verify-algorithm.js';
import { defineAlgorithm, unmetRequirement, type Algorithm } from '../../ucg/algorithm.js';
import type { Collective } from '../../ucg/collectives.js';
import { countAtLeastGroupSize, commutativeOperation } from '../../ucg/requirements.js';
import type { Requirement } from '../../ucg/requirements.js';
import { upTo, type LoadAnswer } from './check.js';

export const MOST_RANKS = 20;
/** A short message, and one that is long enough to be cut into segments. */
export const SIZES = [4, 2 ** 20];
/** These are verified at one length of data only, which keeps a check quick. */
const MANY_RANKS = [32, 47, 64];
export const RANK_COUNTS = [...upTo(MOST_RANKS, 2), ...MANY_RANKS];

/** A platform on which all messages cost alike. */
export function uniformPlatform(latencyUs: number, bandwidthGBps: number): Platform {
  const link = { latencyUs, overheadUs: 0, gapUs: 0, bandwidthGBps };
  return { version: 1, levels: { socket: link, node: link, network: link }, sharedCard: false };
}

interface Case {
  readonly nodes: number;
  readonly ppn?: number;
  readonly bytes: number;
  readonly root?: number;
}

/** An answer may not rule out the cases that the exercise is about. */
function refuseRequirements(algorithm: Algorithm, allowed: readonly Requirement[]): Algorithm {
  const { collective, requires } = algorithm;
  const own = { ...algorithm, requires: requires.filter((each) => !allowed.includes(each)) };
  for (const nodes of upTo(MOST_RANKS)) {
    for (const ppn of [1, 3]) {
      for (const bytes of SIZES) {
        const unmet = unmetRequirement(own, situationIn({ collective, nodes, ppn, bytes }));
        if (!unmet) continue;
        throw new Error(`It needs ${unmet.needs}, but the exercise asks for one that does not.`);
      }
    }
  }
  // What is left may hide other cases, so only whether it asks for commuting operands counts.
  const situation = situationIn({ collective, nodes: 2, ppn: 1, bytes: 4 });
  const reorders = unmetRequirement(own, { ...situation, commutative: false }) !== undefined;
  const kept = requires.filter((each) => allowed.includes(each));
  return { ...algorithm, requires: reorders ? [...kept, commutativeOperation] : kept };
}

/** Loads the answer, and proves it right. */
export async function provenAlgorithm(
  load: LoadAnswer,
  collective: Collective,
  { mayNeedLongData = false } = {},
): Promise<Algorithm> {
  const answer = (await load()) as Algorithm;
  if (answer?.collective !== collective) {
    throw new Error(
      `Its default export must be defineAlgorithm({ collective: '${collective}', ... }).`,
    );
  }
  const allowed = mayNeedLongData ? [countAtLeastGroupSize] : [];
  const algorithm = refuseRequirements(defineAlgorithm(answer), allowed);
  verifyAlgorithm(algorithm, { ranks: [1, MOST_RANKS] });
  for (const ranks of MANY_RANKS) {
    verifyAlgorithm(algorithm, { ranks, count: ranks + 1, layout: 'even', inPlace: false });
  }
  // It is about to join the built-in algorithms, and must clash with none.
  return { ...algorithm, id: 100, name: 'answer' };
}

/** The time of a call, as a number of rounds that each move `roundBytes` between two nodes. */
export function roundsOf(
  algorithm: Algorithm,
  where: Case,
  { platform = PRESETS.textbook as Platform, roundBytes = where.bytes } = {},
): number {
  const { collective, name } = algorithm;
  const call = { ppn: 1, ...where, collective, algorithm: name };
  const { timeUs } = simulate({ ...call, algorithms: [algorithm], platform });
  const link = platform.levels.network;
  // A little is let pass, for rounding.
  return Math.ceil(timeUs / (alphaUs(link) + transferUs(roundBytes, link.bandwidthGBps)) - 0.01);
}

/** The longest chain of messages. Cutting the data into pieces saves time, but makes this longer. */
export function depthOf(algorithm: Algorithm, where: Case): number {
  return roundsOf(algorithm, where, { platform: uniformPlatform(1, 1e9) });
}
