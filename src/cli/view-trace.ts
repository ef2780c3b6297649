import type { Command } from 'commander';
import { existsSync, realpathSync } from 'node:fs';
import { UsageError } from '../ucs/errors.js';
import { tracePage } from '../viewer/trace/trace-page.js';
import { presentPage, type PageFlags } from './present-page.js';

/** `ucg view FILE`, once its arguments are parsed. */
export function viewTrace(command: Command): Promise<number> {
  const [path] = command.args;
  const flags = command.opts<PageFlags>();
  if (/\.[cm]?[jt]s$/i.test(path)) {
    const remedy = 'draw its algorithms with --algorithms, or trace it with ucg run --view';
    throw new UsageError(`${path} is a module, not a trace; ${remedy}`);
  }
  const stray = command.options.find((option) => {
    const name = option.attributeName();
    return command.getOptionValueSource(name) === 'cli' && name !== 'out' && name !== 'port';
  });
  if (stray) {
    throw new UsageError(`${stray.long ?? stray.short} does not apply to a trace; leave it out`);
  }
  const page = tracePage(path);
  if (flags.out && existsSync(flags.out) && realpathSync(flags.out) === realpathSync(path)) {
    throw new UsageError(`--out ${flags.out} would replace the trace; name another file`);
  }
  return presentPage(() => page, flags);
}
