import { summarise } from '../../../verify/report.js';
import { sweep, type Failure } from '../../../verify/sweep.js';
import type { Algorithm } from '../../../ucg/algorithm.js';
import { describeFault } from '../../story/narration.js';
import { Scene } from '../../story/scene.js';
import { ELEMENT_SIZE, fieldsOf, readSetup, type Fields } from '../../story/setup.js';
import { tell, type Story } from '../../story/story.js';
import { button, html, type Content } from '../dom.js';
import type { PageKit } from './load-kit.js';

/** Enough to find most mistakes, and few enough to take no time. */
const MOST_RANKS = 12;
const failures = new Map<Algorithm, Failure | undefined>();

/** Changes what the page shows. */
export type Go = (changes: Fields, step?: number) => void;

export function problem(...contents: Content[]): HTMLElement {
  return html('p', { class: 'problem', role: 'alert' }, contents);
}

/** What the verifier has to say of a run, and of a user's algorithm in other cases. */
export function verifierNotice(story: Story, kit: PageKit, go: Go): Content {
  const { algorithm, fault } = story;
  if (fault) {
    const lead = html('b', {}, `Wrong at step ${fault.round}: `);
    return problem(
      lead,
      describeFault(story, fault),
      ' ',
      button('Go to it', () => go({}, fault.round)),
    );
  }
  if (!kit.own.has(algorithm)) return undefined;
  if (!failures.has(algorithm)) {
    failures.set(algorithm, sweep(algorithm, { ranks: [1, MOST_RANKS] }).failure);
  }
  const failure = failures.get(algorithm);
  if (failure === undefined) {
    const passed = `The verifier finds nothing wrong here, nor on 1 to ${MOST_RANKS} ranks.`;
    return html('p', { class: 'passed' }, passed);
  }
  const shown = reproduce(story, failure);
  return problem(
    html('b', {}, 'Right here, but wrong on '),
    `${summarise(algorithm, failure)}. `,
    shown ? button('Show it', () => go(shown.fields, shown.step)) : 'ucg verify replays that case.',
  );
}

/** The nearest setup to a failing case, if that fails too. Not every case has a setup. */
function reproduce(
  { scene, algorithm }: Story,
  { trial }: Failure,
): { fields: Fields; step: number } | undefined {
  const fields = {
    ranks: String(trial.ranks),
    nodes: String(trial.nodes),
    sockets: String(trial.layout === 'unbound' ? 0 : trial.sockets),
    root: String(trial.root ?? 0),
    degree: typeof trial.degree === 'number' ? String(trial.degree) : '',
    bytes: String(ELEMENT_SIZE * Math.max(1, trial.count ?? 1)),
  };
  const setup = readSetup({ ...fieldsOf(scene.setup), ...fields }, scene.kit, () => undefined);
  const near = new Scene(setup, scene.kit);
  const choice = near.choose(algorithm.name);
  const fault = near.obstacle(choice) ? undefined : tell(near, choice).fault;
  return fault && { fields, step: fault.round };
}
