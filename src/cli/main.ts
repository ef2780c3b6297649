#!/usr/bin/env node
import { UsageError } from '../ucs/errors.js';
import { didYouMean } from '../ucs/suggest.js';
import { COMMANDS } from './commands.js';

const USAGE_STATUS = 1;

function overview(): string {
  const rows = Object.entries(COMMANDS).map(
    ([name, { summary }]) => `  ${name.padEnd(11)}${summary}`,
  );
  return ['Usage: ucg COMMAND [options]', '', ...rows, '', 'ucg COMMAND --help tells more.'].join(
    '\n',
  );
}

async function dispatch([name, ...args]: string[]): Promise<number> {
  if (name === 'help' && args.length > 0) return dispatch([args[0], '--help']);
  if (name === undefined || ['help', '--help', '-h'].includes(name)) {
    console.log(overview());
    return 0;
  }
  if (name === '--version' || name === '-V') {
    console.log((await import('../ucs/version.js')).VERSION);
    return 0;
  }
  if (!Object.hasOwn(COMMANDS, name)) {
    const remedy = didYouMean(name, Object.keys(COMMANDS), 'see ucg --help');
    throw new UsageError(`unknown command ${JSON.stringify(name)}; ${remedy}`);
  }
  return (await COMMANDS[name].load()).main(args);
}

function onOutputError(error: NodeJS.ErrnoException): void {
  // A reader such as `head` may close the pipe early, which is no error of ours.
  if (error.code === 'EPIPE') return;
  console.error('ucg: cannot write the output: %s', error.message);
  process.exit(USAGE_STATUS);
}
process.stdout.on('error', onOutputError);
process.stderr.on('error', onOutputError);

try {
  process.exitCode = await dispatch(process.argv.slice(2));
} catch (error) {
  if (!(error instanceof Error) || error.name !== 'UsageError') throw error;
  console.error(
    'ucg: %s',
    error.message
      .split('\n')
      .map((line) => line.trim())
      .filter(Boolean)
      .join(' '),
  );
  process.exitCode = USAGE_STATUS;
}
