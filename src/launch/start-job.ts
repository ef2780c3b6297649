import { UsageError } from '../ucs/errors.js';
import { printWarning } from '../ucs/log.js';
import type { Job, JobOptions } from './job-options.js';
import { RunningJob } from './job.js';
import { JobCode, type RankCommand } from './prepare-code.js';
import { Reaper } from './reaper.js';
import { WarningReport } from './report-warnings.js';
import { JobWatch } from './watch-job.js';

/** Each rank is a process of tens of megabytes; far more than this is a typing mistake. */
export const MAX_PROCESSES = 1024;

/** Checks the job's settings, algorithms and policy. A job with none loads no code for that. */
export async function checkOptions(options: JobOptions): Promise<void> {
  const environments = options.programs.map(({ env }) => ({ ...options.env, ...env }));
  const hasSettings = environments
    .flatMap(Object.keys)
    .some((name) => /^(UC[GX]|OMPI_MCA)_/i.test(name));
  if (!hasSettings && !options.algorithms?.length && !options.policy) return;
  const { checkJob } = await import('./check-job.js');
  for (const warning of await checkJob(options, environments)) printWarning(warning);
}

/** Starts a process for each rank. Await the job's `result` for its end. */
export async function startJob(given: JobOptions): Promise<Job> {
  const options = { ...given, env: given.env ?? process.env };
  const ranks = options.placement.hosts.length;
  if (ranks > MAX_PROCESSES) {
    throw new UsageError(
      `${ranks} ranks exceed the limit of ${MAX_PROCESSES} processes; use fewer, or simulate them with --platform`,
    );
  }
  await checkOptions(options);
  const code = new JobCode();
  try {
    const commands: RankCommand[] = [];
    for (const program of options.programs) commands.push(await code.command(program, options.env));
    const inspected = options.inspect && (options.placement.programOf?.[options.inspect.rank] ?? 0);
    if (inspected !== undefined && !commands[inspected].isScript) {
      throw new UsageError('--inspect needs a .ts or .js program; name the file, without node');
    }
    const env = { ...options.env, ...(await code.engineVariables(options)) };
    const plugins = [
      { afterEnd: () => code.remove() },
      new JobWatch(printWarning),
      new WarningReport(printWarning),
      ...(options.plugins ?? []),
    ];
    return new RunningJob({ ...options, env, plugins }, commands, new Reaper(code.folder));
  } catch (error) {
    code.remove();
    throw error;
  }
}
