import { runModules } from '../../testing/run-modules.js';
import { placementOf } from '../../verify/layouts.js';
import { builtInRegistry } from '../../ucg/registry.js';
import { counted } from '../../ucs/plural.js';
import { readSetup } from '../story/setup.js';
import { errorNotice, noticeOf } from './lines.js';
import { MAIN_FILE, type Timing } from './protocol.js';
import type { Session } from './session.js';
import { fieldsFor, rankCountsIn } from './settings.js';

const COMPUTING = {
  declared: 'Only world.compute() counts as computing.',
  measured: 'Computing is timed by this browser’s coarse clock.',
};

/** Runs an `init()` program in simulated time, on each count of ranks. The last run's output and trace stay. */
export async function runProgram(session: Session): Promise<void> {
  const { report, request } = session;
  const { settings, platforms } = request;
  const kit = { registry: builtInRegistry, platforms };
  const { platform, sockets } = readSetup(
    { platform: settings.platform, sockets: settings.sockets },
    kit,
  );
  const compute = settings.compute === 'declared' ? 'declared' : 'measured';
  const basis = `Simulated on ${platform.name}. ${COMPUTING[compute]}`;
  const counts = rankCountsIn(settings);
  const timings: Timing[] = [];
  const warned = new Set<string>();

  for (const ranks of counts) {
    const nodes = Number(fieldsFor(settings, ranks).nodes);
    const placement = placementOf(
      { layout: sockets === 0 ? 'unbound' : 'even', nodes, sockets },
      ranks,
    );
    const spans = ranks === counts.at(-1);
    report({ kind: 'program' });
    const logged: string[] = [];
    const log = (line: string): unknown => logged.push(line.replace(/^\[.*?\] WARN /, ''));
    const {
      error,
      wrongCalls,
      unreceived,
      timeline,
      timeUs = 0,
      waitingShare = 0,
    } = await runModules(
      { placement, platform, compute, spans, log, untraced: true, command: MAIN_FILE },
      (rank, init, life) => session.load(init, rank, (status) => life.exit(status)),
    );
    const lost =
      unreceived.length > 0 && !error
        ? [`No receive took ${counted(unreceived.length, 'message')}.`]
        : [];
    for (const warning of [...logged, ...lost].filter((each) => !warned.has(each))) {
      warned.add(warning);
      report(noticeOf('warning', warning));
    }
    if (timeline) report({ kind: 'trace', trace: timeline });
    if (wrongCalls.length > 0) return report(noticeOf('wrong', wrongCalls.join('\n'), error));
    if (error) return report(errorNotice(error));
    timings.push({ ranks, timeUs, waitingShare });
    report({ kind: 'timings', timings, basis });
  }
}
