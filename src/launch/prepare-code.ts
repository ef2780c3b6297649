import { existsSync, rmSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { JOB_VARIABLES } from '../mpi/bootstrap/launcher-protocol.js';
import type { CompileOptions } from '../files/compile-module.js';
import { isScript, needsCompiling, packageFor } from '../files/find-package.js';
import { makeTemporaryFolder } from '../files/temporary-folder.js';
import type { Environment } from '../ucs/settings.js';
import { findProgram, findWorkingDirectory } from './find-program.js';
import type { JobOptions, Program } from './job-options.js';

/** How a rank is started: a command line whose first word is an executable. */
export interface RankCommand {
  readonly argv: readonly string[];
  readonly cwd: string;
  /** Whether that executable is Node, put there for a `.ts` or `.js` file. */
  readonly isScript: boolean;
}

/** Makes a job's code ready to run. It is compiled once, here, and not by every rank. */
export class JobCode {
  /** A temporary folder, made when there is something to compile. */
  folder: string | undefined;
  /** The installation of the package that the first script loads. */
  private packageRoot: string | undefined;

  async command(
    { argv: [name, ...args], cwd: directory, env }: Program,
    jobEnv: Environment,
  ): Promise<RankCommand> {
    const cwd = findWorkingDirectory(directory);
    const path = findProgram(name, cwd, { ...jobEnv, ...env });
    const start = isScript(path) ? [process.execPath, ...(await this.nodeArguments(path))] : [path];
    return { argv: [...start, ...args], cwd, isScript: isScript(path) };
  }

  /** The variables that pass the job's options to `init()`. */
  async engineVariables(options: JobOptions): Promise<Environment> {
    const { algorithms = [], policy, strict, watchAll } = options;
    const modules = await Promise.all(algorithms.map((path) => this.module(path)));
    return {
      ...(modules.length > 0 && { [JOB_VARIABLES.algorithms]: modules.join(delimiter) }),
      ...(policy && { [JOB_VARIABLES.policy]: await this.module(policy) }),
      ...(strict && { [JOB_VARIABLES.strict]: 'y' }),
      ...(watchAll && { [JOB_VARIABLES.watchAll]: 'y' }),
    };
  }

  remove(): void {
    if (this.folder !== undefined) rmSync(this.folder, { recursive: true, force: true });
  }

  private async nodeArguments(path: string): Promise<string[]> {
    const packageRoot = packageFor(path);
    this.packageRoot ??= packageRoot;
    if (!needsCompiling(path)) return [path];
    const compiled = await this.compile(path, { packageRoot, isProgram: true });
    if (compiled) return ['--enable-source-maps', compiled];
    const { loaderUrl } = await import('../files/tsx-loader.js');
    return ['--import', loaderUrl(packageRoot), path];
  }

  private async module(path: string): Promise<string> {
    // The name of a library stands for its default policy.
    if (!existsSync(path)) return path;
    const { packageRoot } = this;
    const compiles = packageRoot !== undefined && isScript(path) && needsCompiling(path);
    return (compiles && (await this.compile(path, { packageRoot }))) || resolve(path);
  }

  private async compile(path: string, options: CompileOptions): Promise<string | undefined> {
    const { compileModule } = await import('../files/compile-module.js');
    this.folder ??= makeTemporaryFolder();
    return compileModule(path, this.folder, options);
  }
}
