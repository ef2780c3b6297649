import { pageHtml } from '../viewer/page-html.js';
import { newCommand, parseArguments } from './flags.js';
import { presentPage, withPageFlags, type PageFlags } from './present-page.js';

export async function main(args: string[]): Promise<number> {
  const command = withPageFlags(newCommand('view', 'Draw the algorithms in a browser.'));
  if (!parseArguments(command, args)) return 0;
  const flags = command.opts<PageFlags>();
  return presentPage(() => pageHtml({ entry: 'playground', title: 'ucg-emu', data: {} }), flags);
}
