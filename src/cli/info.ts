import { ALL_SETTINGS, SETTINGS_BY_TOPIC } from '../mpi/all-settings.js';
import type { Algorithm } from '../ucg/algorithm.js';
import { parseCollective } from '../ucg/collectives.js';
import { readSetting, type Environment, type Setting } from '../ucs/settings.js';
import { VERSION } from '../ucs/version.js';
import { loadEngine, newCommand, parseArguments, printJson, withEngineFlags } from './flags.js';
import { formatTable } from './table.js';

const SECRET = /TOKEN/;

function needsOf({ requires }: Algorithm): string[] {
  return requires.map(({ needs }) => needs);
}

function valueOf({ name }: Setting<unknown>, env: Environment): string | undefined {
  return env[name] && SECRET.test(name) ? '(hidden)' : env[name];
}

function formatAlgorithms(algorithms: readonly Algorithm[]): string {
  const rows = algorithms.map((each) => [
    each.collective,
    each.id,
    each.name,
    needsOf(each).join('; '),
  ]);
  return formatTable(['collective', 'id', 'name', 'needs'], rows);
}

function formatSetting(setting: Setting<unknown>, env: Environment): string {
  const value = valueOf(setting, env);
  const usual = setting.default === '' ? 'unset' : setting.default;
  const state = value === undefined ? ` (${usual})` : `=${value} (by default ${usual})`;
  return `  ${setting.name}${state}\n      ${setting.help}\n      Takes ${setting.type.form}.`;
}

export async function main(args: string[]): Promise<number> {
  const command = withEngineFlags(newCommand('info', 'List the algorithms and the settings.'))
    .argument('[collective]', 'only its algorithms, and the settings that name it')
    .option('--json', 'print JSON');
  if (!parseArguments(command, args)) return 0;
  const { registry, env } = await loadEngine(command.opts());
  for (const setting of ALL_SETTINGS) readSetting(setting, env);
  const collective = command.args.length > 0 ? parseCollective(command.args[0]) : undefined;
  const algorithms = collective ? registry.of(collective) : registry.all;
  const wanted = ({ name }: Setting<unknown>): boolean =>
    !collective || name.includes(`_${collective.toUpperCase()}_`);

  if (command.opts().json) {
    printJson({
      version: VERSION,
      algorithms: algorithms.map((each) => {
        const { id, name, degrees } = each;
        return { collective: each.collective, id, name, requires: needsOf(each), degrees };
      }),
      settings: ALL_SETTINGS.filter(wanted).map((each) => {
        const { name, help, type } = each;
        return { name, default: each.default, value: valueOf(each, env), form: type.form, help };
      }),
    });
    return 0;
  }
  console.log(`ucg-emu ${VERSION}\n\n${formatAlgorithms(algorithms)}`);
  for (const [topic, all] of Object.entries(SETTINGS_BY_TOPIC)) {
    const lines = all.filter(wanted).map((setting) => formatSetting(setting, env));
    if (lines.length > 0) console.log(['', topic, ...lines].join('\n'));
  }
  return 0;
}
