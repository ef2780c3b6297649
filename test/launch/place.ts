import { expect } from 'vitest';
import { parseCommandLine } from '../../src/launch/mpirun/command-line.js';
import { readPlacement } from '../../src/launch/mpirun/read-placement.js';
import { UsageError } from '../../src/ucs/errors.js';

export function place(args, files = {}, env = {}) {
  return readPlacement(parseCommandLine(args), env, (path, kind) => {
    if (path in files) return files[path];
    throw new UsageError(`${kind} ${path} does not exist`);
  });
}

/** Our words for each cause of a recorded refusal. */
const REFUSALS = {
  'not enough slots': /^not enough slots/,
  'np exceeds the per-node or per-socket count times the nodes or sockets available':
    /^-np .* exceeds/,
  'slot count given twice for one host': /slot count of .* is given twice/,
  'max_slots below slots': /max_slots=\d+ is below/,
  'hostfile does not exist': /hostfile .* does not exist/,
  'unknown --map-by value': /unknown --map-by value/,
};

export function expectRecordedPlacement({ args, files, sockets, coresPerSocket, ...recorded }) {
  const shape = ['--sockets', `${sockets}`, '--cores-per-socket', `${coresPerSocket}`];
  const attempt = () => place([...shape, ...args], files);
  if (recorded.error) expect(attempt).toThrow(REFUSALS[recorded.error] ?? UsageError);
  else expect(attempt()).toMatchObject(recorded);
}
