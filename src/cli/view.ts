import { pageHtml } from '../viewer/page-html.js';
import { newCommand, parseArguments } from './flags.js';
import { presentPage, withPageFlags, type PageFlags } from './present-page.js';
import { viewTrace } from './view-trace.js';

export async function main(args: string[]): Promise<number> {
  const command = withPageFlags(newCommand('view', 'Draw the algorithms in a browser.'));
  command.argument('[trace]', 'show this file from ucg run --trace instead');
  if (!parseArguments(command, args)) return 0;
  if (command.args.length > 0) return viewTrace(command);
  const flags = command.opts<PageFlags>();
  return presentPage(() => pageHtml({ entry: 'playground', title: 'ucg-emu', data: {} }), flags);
}
