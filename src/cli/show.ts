import { writeTextFile } from '../files/write-text.js';
import { checkParameterNames } from '../ucg/chosen-parameters.js';
import { CALL_NAMES } from '../ucg/collectives.js';
import { UsageError } from '../ucs/errors.js';
import { printWarning } from '../ucs/log.js';
import { checkStep, diagramSvg, storyOf } from '../viewer/diagram.js';
import { storyJson, storyText } from '../viewer/terminal.js';
import { integerFlag, newCommand, parseArguments, printJson } from './flags.js';
import { fieldsIn, loadKit, withSetupFlags, type SetupFlags } from './setup-flags.js';

interface Flags extends SetupFlags {
  readonly svg?: string;
  readonly json?: boolean;
}

export async function main(args: string[]): Promise<number> {
  const command = newCommand('show', "Print an algorithm's steps and buffers.")
    .argument('<collective>', CALL_NAMES.join(', '))
    .argument('[algorithm]', 'the same as --algorithm');
  withSetupFlags(command)
    .option('--step <n>', 'only this step; 0 is the start', integerFlag(0))
    .option('--svg <file>', 'write a diagram of every step, or of --step, and print nothing else')
    .option('--json', 'print JSON');
  if (!parseArguments(command, args)) return 0;
  const flags = command.opts<Flags>();
  const [collective, algorithm] = command.args;
  if (algorithm !== undefined && flags.algorithm !== undefined) {
    throw new UsageError('the algorithm is named twice; leave out --algorithm');
  }
  const story = storyOf({ collective, algorithm, ...fieldsIn(flags) }, await loadKit(flags));
  checkParameterNames([story.scene.choose(story.scene.setup.algorithm).algorithm], flags.param);
  story.scene.warnings.forEach(printWarning);
  const { step, svg } = flags;
  const rounds = step === undefined ? [...story.rounds.keys()] : [checkStep(story, step)];

  if (svg !== undefined) writeTextFile(svg, 'diagram', diagramSvg(story, step));
  if (flags.json) printJson(storyJson(story, rounds));
  else if (svg !== undefined) console.log(`Wrote ${svg}.`);
  else console.log(storyText(story, rounds, process.stdout.columns || 100));
  return story.fault ? 1 : 0;
}
