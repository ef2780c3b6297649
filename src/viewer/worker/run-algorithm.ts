import { describeCoverage } from '../../verify/coverage.js';
import { describeUntried, summarise } from '../../verify/report.js';
import { sweep } from '../../verify/sweep.js';
import { caseOf } from '../../verify/trial.js';
import type { Algorithm } from '../../ucg/algorithm.js';
import { builtInRegistry, Registry } from '../../ucg/registry.js';
import { counted } from '../../ucs/plural.js';
import { describeFault } from '../story/narration.js';
import { QUICK_SCOPE, reproduce } from '../story/reproduce.js';
import { Scene } from '../story/scene.js';
import { fieldsOf, readSetup } from '../story/setup.js';
import { plotOf } from '../story/story.js';
import { errorNotice, noticeOf } from './lines.js';
import type { Notice, Request } from './protocol.js';
import type { Session } from './session.js';
import { fieldsFor, rankCountsIn } from './settings.js';

function sceneOf(
  { settings, platforms }: Pick<Request, 'settings' | 'platforms'>,
  algorithm: Algorithm,
): Scene {
  // It comes first, so that it may have the name or the id of a built-in one.
  const kit = { registry: new Registry([algorithm, ...builtInRegistry.all]), platforms };
  const fields = fieldsFor(settings, rankCountsIn(settings).at(-1) as number);
  const { collective, name } = algorithm;
  return new Scene(readSetup({ ...fields, collective, algorithm: name, versus: '' }, kit), kit);
}

/** Draws the case that the settings choose, and gives what is wrong with it, if anything. */
export function drawAlgorithm(session: Session, algorithm: Algorithm): Notice | undefined {
  const { report, stepLines } = session;
  report({ kind: 'algorithm' });
  try {
    const scene = sceneOf(session.request, algorithm);
    const choice = scene.choose(algorithm.name);
    const plot = stepLines.during(() => plotOf(scene, choice, stepLines.lineOf));
    // The page does not know the algorithm, and gets only the cluster and the call.
    report({
      kind: 'plot',
      plot,
      fields: { ...fieldsOf(scene.setup), algorithm: '', parameters: '' },
    });
    if (plot.fault === undefined) return undefined;
    const text = `Wrong at step ${plot.fault.round}: ${describeFault(plot, plot.fault)}`;
    return { ...noticeOf('wrong', text), lines: stepLines.blame(algorithm, scene.caseOf(choice)) };
  } catch (error) {
    const notice = errorNotice(error);
    report({ ...notice, tone: 'warning', text: `No picture: ${notice.text}` });
    return undefined;
  }
}

export function verifyQuickly(session: Session, algorithm: Algorithm): Notice {
  const verdict = sweep(algorithm, QUICK_SCOPE);
  const { cases, failure } = verdict;
  if (failure === undefined) {
    if (cases === 0) return noticeOf('warning', describeUntried(algorithm, verdict));
    const scope = `${counted(cases, 'case')} on ${QUICK_SCOPE.ranks.join(' to ')} ranks`;
    const text = `The verifier finds nothing wrong with ${algorithm.name} in ${scope}.`;
    const [, gaps] = describeCoverage(verdict.coverage);
    return noticeOf('right', `${text} ucg verify tries more.${gaps ? `\nStill ${gaps}.` : ''}`);
  }
  const text = `${algorithm.name} is wrong (${failure.finding.kind}). ${summarise(algorithm, failure)}.`;
  const lines = session.stepLines.blame(algorithm, caseOf(algorithm, failure.trial));
  const plain = { ...session.request, settings: {} };
  const shownBy = reproduce(sceneOf(plain, algorithm), algorithm, failure.trial)?.fields;
  return { ...noticeOf('wrong', text), lines, shownBy };
}
