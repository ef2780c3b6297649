import { existsSync, realpathSync } from 'node:fs';
import { CALL_NAMES, kindOf } from '../ucg/collectives.js';
import { builtInRegistry } from '../ucg/registry.js';
import { UsageError } from '../ucs/errors.js';
import { printWarning } from '../ucs/log.js';
import { playgroundPage } from '../viewer/playground-page.js';
import { Scene } from '../viewer/story/scene.js';
import { readSetup, type Fields, type Kit } from '../viewer/story/setup.js';
import { newCommand, parseArguments } from './flags.js';
import { presentPage, withPageFlags, type PageFlags } from './present-page.js';
import { fieldsIn, loadKit, withSetupFlags, type SetupFlags } from './setup-flags.js';
import { viewTrace } from './view-trace.js';

interface Flags extends SetupFlags, PageFlags {
  readonly collective?: string;
  readonly versus?: string;
}

/** What the page opens on: what the flags say, and otherwise the user's own algorithm. */
function openingOf(flags: Flags, kit: Kit): Fields {
  const { collective, versus } = flags;
  const given = {
    ...fieldsIn(flags),
    ...(collective && { collective }),
    ...(versus && { versus }),
  };
  const wanted = collective && kindOf(readSetup({ collective }, kit).collective).collective;
  const own = kit.registry.all
    .slice(builtInRegistry.all.length)
    .find((algorithm) => !wanted || algorithm.collective === wanted);
  const opening = { ...(own && { collective: own.collective, algorithm: own.name }), ...given };
  // Bad flags and settings are refused here, and not left for the page to find.
  new Scene(readSetup(opening, kit), kit).warnings.forEach(printWarning);
  return opening;
}

function checkOut({ out, algorithms = [], policy, platform }: Flags): void {
  if (out === undefined || !existsSync(out)) return;
  const same = (path?: string): boolean =>
    path !== undefined && existsSync(path) && realpathSync(path) === realpathSync(out);
  if ([...algorithms, policy, platform].some(same)) {
    throw new UsageError(
      `--out ${out} would replace a file that the page is made from; name another`,
    );
  }
}

export async function main(args: string[]): Promise<number> {
  const command = withPageFlags(newCommand('view', 'Draw the algorithms in a browser.'))
    .argument('[trace|collective]', 'a file from ucg run --trace to show, or the --collective')
    .optionsGroup('What the playground opens on:')
    .option('--collective <name>', 'the collective (default: allreduce)')
    .option('--versus <id|name>', 'a second algorithm, to run beside the first');
  if (!parseArguments(withSetupFlags(command), args)) return 0;
  const [word] = command.args;
  const collective = CALL_NAMES.find((name) => name === word && !existsSync(word));
  if (word !== undefined && collective === undefined) return viewTrace(command);
  const flags = { collective, ...command.opts<Flags>() };
  checkOut(flags);
  const kit = await loadKit(flags);
  const opening = openingOf(flags, kit);
  const page = (): Promise<string> => playgroundPage(kit, flags, opening);
  if (flags.out === undefined) await page();
  return presentPage(page, flags);
}
