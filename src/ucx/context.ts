import { UcxError } from '../ucs/errors.js';
import { Logger, type LogWriter } from '../ucs/log.js';
import { ambientEnvironment, readSettings, type Environment } from '../ucs/settings.js';
import { Status } from '../ucs/status.js';
import { Context } from '../ucp/context.js';
import { FEATURES } from '../ucp/flags.js';
import { describeSettings, ucpSettings } from '../ucp/settings.js';
import * as C from './constants.js';
import {
  attempt,
  collected,
  fill,
  hasBit,
  masked,
  namesIn,
  required,
  type Masked,
  type Out,
  type Uint64,
} from './mapping.js';
import { requestHooks, type RequestHooks } from './operate.js';

export interface ucp_config_t {
  env: Environment;
  /** Set it to take the log's lines in place of standard error. */
  log?: LogWriter;
}

export interface ucp_params_t extends Masked, RequestHooks {
  readonly features?: Uint64;
  readonly name?: string;
  /** `request_size` and the hints, which change nothing here. */
  readonly [hint: string]: unknown;
}

export interface ucp_context_attr_t extends Masked {
  request_size?: number;
  thread_mode?: number;
  memory_types?: number;
  name?: string;
}

function attemptEarly(config: ucp_config_t | null, action: () => unknown): Status {
  return attempt({ logger: new Logger('ucp', 'error', config?.log) }, action);
}

/** With a prefix, `UCX_<prefix>_NAME` takes the place of `UCX_NAME`. */
export function ucp_config_read(
  env_prefix: string | null,
  filename: string | null,
  config_p: Out<ucp_config_t>,
): Status {
  return attemptEarly(null, () => {
    if (filename) throw new UcxError(Status.UNSUPPORTED, 'settings come only from the environment');
    const env = { ...ambientEnvironment() };
    for (const { name } of env_prefix ? Object.values(ucpSettings) : []) {
      env[name] = env[name.replace('UCX_', `UCX_${env_prefix}_`)] ?? env[name];
    }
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

/** Without a stream, it prints to the console. */
export function ucp_config_print(
  config: ucp_config_t,
  stream: { write(text: string): unknown } | null,
  title: string | null,
  print_flags = C.UCS_CONFIG_PRINT_CONFIG,
): void {
  const header = hasBit(print_flags, C.UCS_CONFIG_PRINT_HEADER) ? `# ${title ?? 'UCP'}\n` : '';
  const settings = describeSettings(config.env, hasBit(print_flags, C.UCS_CONFIG_PRINT_DOC));
  const text = header + (hasBit(print_flags, C.UCS_CONFIG_PRINT_CONFIG) ? settings : '');
  if (stream) stream.write(text);
  else console.log(text.trimEnd());
}

export const ucp_config_release: (config: ucp_config_t) => void = collected;

export function ucp_init(
  params: ucp_params_t,
  config: ucp_config_t | null,
  context_p: Out<Context>,
): Status {
  const { features, name, ...hooks } = masked(params, params.field_mask, {
    features: C.UCP_PARAM_FIELD_FEATURES,
    request_init: C.UCP_PARAM_FIELD_REQUEST_INIT,
    request_cleanup: C.UCP_PARAM_FIELD_REQUEST_CLEANUP,
    name: C.UCP_PARAM_FIELD_NAME,
  });
  return attemptEarly(config, () => {
    const wanted = namesIn(required('features', features), FEATURES);
    context_p.value = new Context({ ...config, name, features: wanted });
    requestHooks.set(context_p.value, hooks);
  });
}

export function ucp_cleanup(context: Context): Promise<void> {
  return context.close();
}

export function ucp_context_query({ name }: Context, attr: ucp_context_attr_t): Status {
  return fill(attr, [
    [C.UCP_ATTR_FIELD_REQUEST_SIZE, { request_size: 0 }],
    [C.UCP_ATTR_FIELD_THREAD_MODE, { thread_mode: C.UCS_THREAD_MODE_SINGLE }],
    [C.UCP_ATTR_FIELD_MEMORY_TYPES, { memory_types: 1 << C.UCS_MEMORY_TYPE_HOST }],
    [C.UCP_ATTR_FIELD_NAME, { name }],
  ]);
}
