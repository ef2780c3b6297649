import { stage } from '../../verify/case.js';
import { caseOf, type Trial } from '../../verify/trial.js';
import type { Algorithm } from '../../ucg/algorithm.js';
import { Scene } from './scene.js';
import { ELEMENT_SIZE, fieldsOf, formatParameters, readSetup, type Fields } from './setup.js';
import { plotOf } from './story.js';

/** What a page verifies: enough to find most mistakes, and little enough to take no time. */
export const QUICK_SCOPE = { ranks: [1, 12] } as const;

/** The nearest setup to a failing case, if that fails too. Not every case has a setup. */
export function reproduce(
  scene: Scene,
  algorithm: Algorithm,
  trial: Trial,
): { fields: Fields; step: number } | undefined {
  const { tuning, commutative } = stage(algorithm, caseOf(algorithm, trial));
  const fields = {
    ranks: String(trial.ranks),
    nodes: String(trial.nodes),
    sockets: String(trial.layout === 'unbound' ? 0 : trial.sockets),
    root: String(trial.root ?? 0),
    degree: typeof trial.degree === 'number' ? String(trial.degree) : '',
    bytes: String(ELEMENT_SIZE * Math.max(1, trial.count ?? 1)),
    parameters: formatParameters(tuning.parameters ?? {}),
    commutative: String(commutative),
  };
  try {
    const near = new Scene(
      readSetup({ ...fieldsOf(scene.setup), ...fields }, scene.kit),
      scene.kit,
    );
    const { fault } = plotOf(near, near.choose(algorithm.name));
    return fault && { fields, step: fault.round };
  } catch {
    // It is too large to draw, or the algorithm does not apply to the setup.
    return undefined;
  }
}
