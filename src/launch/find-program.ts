import { accessSync, constants, statSync } from 'node:fs';
import { basename, delimiter, extname, resolve } from 'node:path';
import { isScript } from '../files/find-package.js';
import type { Environment } from '../ucs/settings.js';
import { ExitStatus, LaunchError } from './failure.js';

function usable(path: string, kind: 'isFile' | 'isDirectory', access: number): boolean {
  try {
    accessSync(path, access);
    return statSync(path)[kind]();
  } catch {
    return false;
  }
}

export function findWorkingDirectory(name = '.'): string {
  if (usable(name, 'isDirectory', constants.X_OK)) return resolve(name);
  const message = `working directory ${name} does not exist or cannot be entered; check --wdir`;
  throw new LaunchError(message, ExitStatus.NO_WORKING_DIRECTORY);
}

/** Windows calls it `Path`, and a copy of its environment no longer ignores the case. */
function searchPathIn(env: Environment): string {
  const isPath = (name: string): boolean => process.platform === 'win32' && /^path$/i.test(name);
  return env.PATH ?? env[Object.keys(env).find(isPath) ?? 'PATH'] ?? '';
}

/** The program's absolute path. A bare name is sought on the PATH and in the working directory. */
export function findProgram(name: string, cwd: string, env: Environment): string {
  const bare = basename(name) === name;
  const onPath = bare ? searchPathIn(env).split(delimiter) : [];
  const folders = isScript(name) ? [cwd, ...onPath] : [...onPath, cwd];
  const suffix = process.platform === 'win32' && extname(name) === '' ? '.exe' : '';
  const candidates = [
    ...folders.map((folder) => resolve(cwd, folder, name + suffix)),
    // A command line that was written for a compiled program names no extension.
    ...['.ts', '.js'].map((extension) => resolve(cwd, name + extension)),
  ];
  const found = candidates.find((path) =>
    usable(path, 'isFile', isScript(path) ? constants.R_OK : constants.X_OK),
  );
  if (found !== undefined) return found;

  if (bare) {
    const message = `program ${name} is neither in ${cwd} nor on the PATH; check its name`;
    throw new LaunchError(message, ExitStatus.NOT_FOUND);
  }
  const problem = usable(resolve(cwd, name), 'isFile', constants.F_OK)
    ? 'may not be run; check its permissions'
    : 'is not a file; check the path';
  throw new LaunchError(`program ${name} ${problem}`, ExitStatus.NOT_EXECUTABLE);
}
