// Some of Open MPI's algorithms are other collectives in a row, each with a selection of its own.
import { unmetRequirement } from '../algorithm.js';
import { TUNED_ROOTED } from '../algorithms/ompi-rooted.js';
import { kindOf, type RootedBlocksContext, type RootedContext } from '../collectives.js';
import { parameterValues } from '../parameters.js';
import type { Situation } from '../requirements.js';
import { DEFAULT_PARAMETERS, defaultId } from '../selection/ompi/default-table.js';
import { handOver } from '../selection/ompi/hand-over.js';
import type { Steps } from '../steps.js';
import type { Layout } from '../topology.js';
import type { Choice, Tuning } from '../tuning.js';

export type InnerName = 'bcast' | 'reduce' | 'gather';

type InnerCall = Pick<Required<Situation>, 'count' | 'elementSize' | 'commutative'>;

export function innerSituation(name: InnerName, layout: Layout, call: InnerCall): Situation {
  const { count, elementSize } = call;
  const commutative = call.commutative || name !== 'reduce';
  const bytes = count * elementSize;
  const blocks = { equalBlocks: true, regular: false, totalBytes: undefined };
  return { ...layout, ...blocks, ...kindOf(name), count, elementSize, bytes, commutative };
}

/** What Open MPI runs when nobody has chosen anything. */
export function defaultChoice(name: InnerName, situation: Situation, tuning: Tuning): Choice {
  const algorithms = TUNED_ROOTED[name];
  const algorithm = algorithms[defaultId(name, situation) - 1];
  const choice = { algorithm, tuning: { ...tuning, parameters: DEFAULT_PARAMETERS } };
  const canRun = !unmetRequirement(algorithm, situation, DEFAULT_PARAMETERS);
  return canRun ? choice : (handOver(name, algorithms, choice) ?? choice);
}

/**
 * Runs the algorithm that was chosen for this inner call, or else Open MPI's default.
 *
 * @param asOneElement treats the data as a single element, which cannot be cut up
 */
export function* selected(
  name: InnerName,
  context: RootedContext | RootedBlocksContext,
  asOneElement = false,
): Steps {
  const { layout, data, elementSize, commutative } = context;
  const call = asOneElement
    ? { count: 1, elementSize: data.count * elementSize, commutative }
    : { count: data.count, elementSize, commutative };
  const { algorithm, tuning } =
    context.tuning.inner?.[name] ??
    defaultChoice(name, innerSituation(name, layout, call), context.tuning);
  const chosen = asOneElement ? { ...tuning.parameters, segmentBytes: 0 } : tuning.parameters;
  yield* algorithm.steps({ ...context, tuning, parameters: parameterValues(algorithm, chosen) });
}
