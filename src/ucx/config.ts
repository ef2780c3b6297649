import { describeSettings, ucpSettings } from '../ucp/settings.js';
import { Logger, type LogWriter } from '../ucs/log.js';
import { ambientEnvironment, readSettings, type Environment } from '../ucs/settings.js';
import type { Status } from '../ucs/status.js';
import { readConfigFile } from './config-file.js';
import * as C from './constants.js';
import { attempt, collected, hasBit, print, type Out, type Printer } from './mapping.js';

export interface ucp_config_t {
  env: Environment;
  /** Set it to take the log's lines in place of standard error. */
  log?: LogWriter;
}

/** For a call that comes before there is a context to log to. */
export function attemptEarly(config: ucp_config_t | null, action: () => unknown): Status {
  return attempt({ logger: new Logger('ucp', 'error', config?.log) }, action);
}

/** `PREFIX_UCX_NAME`, or else the older `UCX_PREFIX_NAME`, takes the place of `UCX_NAME`. */
function withPrefix(source: Environment, prefix: string | null): Environment {
  const env = { ...source };
  for (const { name } of prefix ? Object.values(ucpSettings) : []) {
    const value = env[`${prefix}_${name}`] ?? env[`UCX_${prefix}_${name.slice('UCX_'.length)}`];
    if (value !== undefined) env[name] = value;
  }
  return env;
}

/** The environment overrides the file. */
export function ucp_config_read(
  env_prefix: string | null,
  filename: string | null,
  config_p: Out<ucp_config_t>,
): Status {
  return attemptEarly(null, () => {
    const env = {
      ...withPrefix(filename ? readConfigFile(filename) : {}, env_prefix),
      ...withPrefix(ambientEnvironment(), env_prefix),
    };
    readSettings(ucpSettings, env);
    config_p.value = { env };
  });
}

export function ucp_config_modify(config: ucp_config_t, name: string, value: string): Status {
  return attemptEarly(config, () => {
    const env = { ...config.env, [name.replace(/^(UCX_)?/, 'UCX_')]: value };
    readSettings(ucpSettings, env);
    config.env = env;
  });
}

export function ucp_config_print(
  config: ucp_config_t,
  stream: Printer,
  title: string | null,
  print_flags = C.UCS_CONFIG_PRINT_CONFIG,
): void {
  const header = hasBit(print_flags, C.UCS_CONFIG_PRINT_HEADER) ? `# ${title ?? 'UCP'}\n` : '';
  const settings = describeSettings(config.env, hasBit(print_flags, C.UCS_CONFIG_PRINT_DOC));
  print(stream, header + (hasBit(print_flags, C.UCS_CONFIG_PRINT_CONFIG) ? settings : ''));
}

export const ucp_config_release: (config: ucp_config_t) => void = collected;
