import { checkAnswer } from '../../course/check-answer.js';
import { VerificationError } from '../../testing/verify-algorithm.js';
import { algorithmsIn, withDefaults, type Algorithm } from '../../ucg/algorithm.js';
import { UsageError } from '../../ucs/errors.js';
import { errorNotice, noticeOf } from './lines.js';
import type { Exports } from './modules.js';
import type { Reporter, Request } from './protocol.js';
import { drawAlgorithm, verifyQuickly } from './run-algorithm.js';
import { runProgram } from './run-program.js';
import { Session } from './session.js';

const NOTHING_TO_RUN =
  'It printed nothing. To see more, call init(), or export an algorithm from defineAlgorithm().';

/** Runs the code as what it turns out to be: a program, an algorithm, an answer or a script. */
export async function runCode(request: Request, report: Reporter): Promise<void> {
  const session = new Session(request, report);
  try {
    if (request.lesson !== undefined) return await checkLesson(session, request.lesson);
    const exports = await loadAlone(session);
    if (exports === undefined) return await runProgram(session);
    const algorithms = algorithmsIn(exports).map(withDefaults);
    if (algorithms.length === 0) {
      if (session.output.isEmpty) report(noticeOf('plain', NOTHING_TO_RUN));
      return;
    }
    session.output.dropRepeats();
    const fault = drawAlgorithm(session, algorithms[0]);
    if (fault) report(fault);
    for (const algorithm of algorithms.slice(fault ? 1 : 0))
      report(verifyQuickly(session, algorithm));
  } catch (error) {
    report(errorNotice(error));
  }
}

/** Evaluates the code once. It gets no further than a call of `init()`, and then has no exports. */
function loadAlone(session: Session): Promise<Exports | undefined> {
  return new Promise((resolve, reject) => {
    const init = (): Promise<never> => new Promise(() => resolve(undefined));
    addEventListener('unhandledrejection', ({ reason }) => reject(reason));
    // Loading comes first, since it raises an error event of its own to place a syntax error.
    const loading = session.load(init);
    addEventListener('error', ({ error }) => reject(error));
    loading.then((exports) => session.idle().then(() => resolve(exports)), reject);
  });
}

async function checkLesson(session: Session, lesson: number): Promise<void> {
  const init = (): never => {
    throw new UsageError('an answer does not call init(); the check starts the ranks');
  };
  session.output.dropRepeats();
  const [algorithm]: (Algorithm | undefined)[] = algorithmsIn(await session.load(init)).map(
    withDefaults,
  );
  const fault = algorithm && drawAlgorithm(session, algorithm);
  const { solved, message, cause } = await checkAnswer(lesson, () => session.load(init));
  let notice = noticeOf(solved ? 'right' : 'wrong', message, cause);
  if (algorithm && cause instanceof VerificationError) {
    // The same finding, but with its line and its picture.
    const found = fault ?? verifyQuickly(session, algorithm);
    if (found.tone === 'wrong') notice = found;
  } else if (fault) session.report(fault);
  session.report({ ...notice, text: `${solved ? 'Solved' : 'Not solved yet'}. ${notice.text}` });
}
