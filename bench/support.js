import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const UCG = fileURLToPath(new URL('../dist/ucg.js', import.meta.url));

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** A folder that goes away with the process. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'ucg-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  return folder;
}

/** What a command prints. */
export function outputOf([command, ...args], env = {}) {
  try {
    return execFileSync(command, args.map(String), {
      encoding: 'utf8',
      env: { ...process.env, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
      timeout: 300_000,
    });
  } catch (error) {
    if (error.code !== 'ENOENT') throw error;
    throw new Error(
      `${command} is not installed; docs/reference/performance.md lists the packages`,
      {
        cause: error,
      },
    );
  }
}

/** Builds a C program against Open MPI, and gives a function that makes its command lines. */
export function openMpiProgram(source) {
  const program = join(scratchFolder(), 'program');
  outputOf(['mpicc.openmpi', '-O2', '-o', program, fileURLToPath(source)]);
  const overTcp = '--mca pml ob1 --mca btl self,tcp --mca btl_tcp_if_include lo'.split(' ');
  const launcher = ['mpirun.openmpi', '--allow-run-as-root', '--oversubscribe', ...overTcp];
  return (ranks, ...args) => [...launcher, '-np', ranks, program, ...args];
}
