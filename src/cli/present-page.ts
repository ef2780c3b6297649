import { InvalidArgumentError, type Command } from 'commander';
import { servePage, USUAL_PORT } from '../viewer/server.js';
import { writeTextFile } from '../files/write-text.js';

export interface PageFlags {
  readonly out?: string;
  readonly port?: number;
}

function portFlag(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError('Give a port from 1 to 65535, or 0 for any.');
}

export function withPageFlags(command: Command): Command {
  return command
    .option('--out <page.html>', 'write one file that works offline, and serve nothing')
    .option('--port <n>', `the port on 127.0.0.1 (default: ${USUAL_PORT}, if free)`, portFlag);
}

/** Writes the page to `--out`, or else serves it until the user interrupts. */
export async function presentPage(
  html: () => string | Promise<string>,
  { out, port }: PageFlags,
): Promise<number> {
  if (out !== undefined) {
    writeTextFile(out, 'page', await html());
    console.log(`Wrote ${out}; open it in a browser.`);
    return 0;
  }
  const server = await servePage({ html, port });
  const interrupted = new Promise((resolve) => {
    process.once('SIGINT', resolve).once('SIGTERM', resolve);
  });
  console.log(`Open ${server.url} in a browser. Ctrl-C stops the server.`);
  await interrupted;
  await server.close();
  return 0;
}
