import { describeUntried, summarise } from '../../../verify/report.js';
import { sweep, type Verdict } from '../../../verify/sweep.js';
import type { Algorithm } from '../../../ucg/algorithm.js';
import { describeFault } from '../../story/narration.js';
import { QUICK_SCOPE, reproduce } from '../../story/reproduce.js';
import type { Fields } from '../../story/setup.js';
import type { Story } from '../../story/story.js';
import { button, html, type Content } from '../dom.js';
import type { PageKit } from './load-kit.js';

const verdicts = new Map<Algorithm, Verdict>();

/** Changes what the page shows. */
export type Go = (changes: Fields, step?: number) => void;

export function problem(...contents: Content[]): HTMLElement {
  return html('p', { class: 'problem', role: 'alert' }, contents);
}

/** What the verifier has to say of a run, and of a user's algorithm in other cases. */
export function verifierNotice(story: Story, algorithm: Algorithm, kit: PageKit, go: Go): Content {
  const { fault } = story;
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
  const verdict = verdicts.get(algorithm) ?? sweep(algorithm, QUICK_SCOPE);
  verdicts.set(algorithm, verdict);
  const { failure } = verdict;
  if (failure === undefined && verdict.cases === 0)
    return problem(describeUntried(algorithm, verdict));
  if (failure === undefined) {
    const passed = `The verifier finds nothing wrong here, nor on ${QUICK_SCOPE.ranks.join(' to ')} ranks.`;
    return html('p', { class: 'passed' }, passed);
  }
  const shown = reproduce(story.scene, algorithm, failure.trial);
  return problem(
    html('b', {}, 'Right here, but wrong on '),
    `${summarise(algorithm, failure)}. `,
    shown ? button('Show it', () => go(shown.fields, shown.step)) : 'ucg verify replays that case.',
  );
}
