import type { JobRun } from '../../testing/run-job.js';
import { runModules } from '../../testing/run-modules.js';
import { placementOf } from '../../verify/layouts.js';
import { builtInRegistry } from '../../ucg/registry.js';
import { messageOf } from '../../ucs/errors.js';
import { counted } from '../../ucs/plural.js';
import { readSetup } from '../story/setup.js';
import { noticeOf } from './lines.js';
import { MAIN_FILE, type Timing } from './protocol.js';
import type { Session } from './session.js';
import { fieldsFor, rankCountsIn } from './settings.js';

const COMPUTING = {
  declared: 'Only world.compute() counts as computing.',
  measured: 'Computing is timed by this browser’s coarse clock.',
};

/**
 * Runs an `init()` program in simulated time, on each count of ranks. The last count runs first,
 * and gives the output, the warnings and the trace; the others give only their times.
 */
export async function runProgram(session: Session): Promise<void> {
  const { report, request } = session;
  const { settings, platforms } = request;
  const fields = { platform: settings.platform, sockets: settings.sockets };
  const { platform, sockets } = readSetup(fields, { registry: builtInRegistry, platforms });
  const compute = settings.compute === 'declared' ? 'declared' : 'measured';
  const basis = `Simulated on ${platform.name}. ${COMPUTING[compute]}`;
  const counts = rankCountsIn(settings);

  const runOn = (ranks: number, spans: boolean): Promise<JobRun> => {
    const nodes = Number(fieldsFor(settings, ranks).nodes);
    const placement = placementOf(
      { layout: sockets === 0 ? 'unbound' : 'even', nodes, sockets },
      ranks,
    );
    const log = (line: string): unknown =>
      spans && report(noticeOf('warning', line.replace(/^\[.*?\] WARN /, '')));
    return runModules(
      { placement, platform, compute, spans, log, untraced: true, command: MAIN_FILE },
      (rank, init, life) => session.load(init, rank, (status) => life.exit(status)),
    );
  };

  report({ kind: 'program' });
  const timings: Timing[] = [];
  for (const ranks of counts.toReversed()) {
    const isMain = timings.length === 0;
    const {
      error,
      wrongCalls,
      unreceived,
      timeline,
      timeUs = 0,
      waitingShare = 0,
    } = await runOn(ranks, isMain);
    session.output.mute();
    if (timeline) report({ kind: 'trace', trace: timeline });
    if (error) {
      const where = isMain ? '' : `On ${counted(ranks, 'rank')}: `;
      return report(noticeOf('wrong', where + (wrongCalls.join('\n') || messageOf(error)), error));
    }
    if (isMain && unreceived.length > 0) {
      report(noticeOf('warning', `No receive took ${counted(unreceived.length, 'message')}.`));
    }
    timings.unshift({ ranks, timeUs, waitingShare });
    report({ kind: 'timings', timings, basis });
  }
}
