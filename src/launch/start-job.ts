import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { JOB_VARIABLES } from '../mpi/bootstrap/launcher-protocol.js';
import { needsCompiling, packageFor } from '../mpi/user-files/find-package.js';
import { UsageError } from '../ucs/errors.js';
import type { Environment } from '../ucs/settings.js';
import { findProgram, findWorkingDirectory, isScript } from './find-program.js';
import type { Job, JobOptions, Program } from './job-options.js';
import { RunningJob, type RankCommand } from './job.js';
import { Reaper } from './reaper.js';

/** Each rank is a process of tens of megabytes; far more than this is a typing mistake. */
const MAX_PROCESSES = 1024;

/** A temporary folder for compiled code, made on first use. */
class Scratch {
  path: string | undefined;

  folder(): string {
    return (this.path ??= mkdtempSync(join(tmpdir(), 'ucg-')));
  }

  remove(): void {
    if (this.path !== undefined) rmSync(this.path, { recursive: true, force: true });
  }
}

async function commandFor(
  { argv: [name, ...args], cwd: directory, env }: Program,
  jobEnv: Environment,
  scratch: Scratch,
): Promise<RankCommand> {
  const cwd = findWorkingDirectory(directory);
  const path = findProgram(name, cwd, { ...jobEnv, ...env });
  if (!isScript(name)) return { argv: [path, ...args], cwd };
  if (!needsCompiling(path)) return { argv: [process.execPath, path, ...args], cwd };

  const { compileModule } = await import('../mpi/user-files/compile-module.js');
  const packageRoot = packageFor(path);
  const compiled = await compileModule(path, scratch.folder(), { packageRoot, isProgram: true });
  const nodeArgs = compiled
    ? ['--enable-source-maps', compiled]
    : ['--import', (await import('../mpi/user-files/tsx-loader.js')).loaderUrl(packageRoot), path];
  return { argv: [process.execPath, ...nodeArgs, ...args], cwd };
}

function engineVariables({ algorithms = [], policy, strict }: JobOptions): Environment {
  const modules = algorithms.map((path) => resolve(path)).join(delimiter);
  return {
    ...(modules && { [JOB_VARIABLES.algorithms]: modules }),
    ...(policy && { [JOB_VARIABLES.policy]: resolve(policy) }),
    ...(strict && { [JOB_VARIABLES.strict]: 'y' }),
  };
}

/** Starts a process for each rank. Await the job's `result` for its end. */
export async function startJob(options: JobOptions): Promise<Job> {
  const ranks = options.placement.hosts.length;
  if (ranks > MAX_PROCESSES) {
    throw new UsageError(
      `${ranks} ranks exceed the limit of ${MAX_PROCESSES} processes; use fewer, or try ucg sim`,
    );
  }
  const env = { ...(options.env ?? process.env), ...engineVariables(options) };
  const scratch = new Scratch();
  try {
    const commands: RankCommand[] = [];
    for (const program of options.programs) commands.push(await commandFor(program, env, scratch));
    const plugins = [{ afterEnd: () => scratch.remove() }, ...(options.plugins ?? [])];
    return new RunningJob({ ...options, env, plugins }, commands, new Reaper(scratch.path));
  } catch (error) {
    scratch.remove();
    throw error;
  }
}
