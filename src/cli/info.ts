import { ALL_SETTINGS, SETTINGS_BY_TOPIC } from '../mpi/all-settings.js';
import type { Algorithm } from '../ucg/algorithm.js';
import { CALL_NAMES, kindOf, parseCallName, type CallName } from '../ucg/collectives.js';
import { libraryOf, type LibraryChoice } from '../ucg/library.js';
import { parameterValues } from '../ucg/parameters.js';
import { settingsOf } from '../ucg/selection/ompi/settings.js';
import { TUNED_PREFIX } from '../ucg/selection/components.js';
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
  const rows = algorithms.map((each) => {
    const parameters = Object.entries(parameterValues(each)).map(
      ([name, value]) => `${name}=${value}`,
    );
    return [each.collective, each.id, each.name, parameters.join(' '), needsOf(each).join('; ')];
  });
  if (rows.some((row) => row[3]))
    return formatTable(['collective', 'id', 'name', 'parameters', 'needs'], rows);
  return formatTable(
    ['collective', 'id', 'name', 'needs'],
    rows.map((row) => row.toSpliced(3, 1)),
  );
}

function formatSetting(setting: Setting<unknown>, env: Environment): string {
  const value = valueOf(setting, env);
  const usual = setting.default === '' ? 'unset' : setting.default;
  const state = value === undefined ? ` (${usual})` : `=${value} (by default ${usual})`;
  return `  ${setting.name}${state}\n      ${setting.help}\n      Takes ${setting.type.form}.`;
}

function concerns(
  { name }: Setting<unknown>,
  call: CallName | undefined,
  library: LibraryChoice,
): boolean {
  if (name.startsWith(TUNED_PREFIX)) {
    return library !== 'ucg' && (!call || name.startsWith(settingsOf(call).algorithm.name));
  }
  return (
    !call || (library !== 'ompi' && name.includes(`_${kindOf(call).collective.toUpperCase()}_`))
  );
}

export async function main(args: string[]): Promise<number> {
  const command = withEngineFlags(newCommand('info', 'List the algorithms and the settings.'))
    .argument('[collective]', 'only its algorithms, and the settings that name it')
    .option('--json', 'print JSON');
  if (!parseArguments(command, args)) return 0;
  const { registry, env, library = 'all' } = await loadEngine(command.opts());
  for (const setting of ALL_SETTINGS) readSetting(setting, env);
  const call = command.args.length > 0 ? parseCallName(command.args[0]) : undefined;
  const listed = (call ? [call] : CALL_NAMES).flatMap((name) => registry.of(name, library));
  const algorithms = [...new Set(listed)];
  const wanted = (setting: Setting<unknown>): boolean => concerns(setting, call, library);

  if (command.opts().json) {
    printJson({
      version: VERSION,
      algorithms: algorithms.map((each) => {
        const { collective, id, name, degrees, parameters } = each;
        return {
          collective,
          id,
          name,
          library: libraryOf(each),
          requires: needsOf(each),
          degrees,
          parameters,
        };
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
