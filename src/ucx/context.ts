import { Context } from '../ucp/context.js';
import { FEATURES } from '../ucp/flags.js';
import type { Status } from '../ucs/status.js';
import { attemptEarly, type ucp_config_t } from './config.js';
import * as C from './constants.js';
import { ucp_get_version_string } from './info.js';
import { fill, masked, namesIn, required, type Masked, type Out, type Uint64 } from './mapping.js';
import { requestHooks, type RequestHooks } from './operate.js';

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
    context_p.value = new Context({ env: config?.env, log: config?.log, name, features: wanted });
    requestHooks.set(context_p.value, hooks);
  });
}

/** As in UCX, a program that is newer than the library gets only a warning. */
export function ucp_init_version(
  api_major_version: number,
  api_minor_version: number,
  ...[params, config, context_p]: Parameters<typeof ucp_init>
): Status {
  const status = ucp_init(params, config, context_p);
  if (api_major_version !== C.UCP_API_MAJOR || api_minor_version > C.UCP_API_MINOR) {
    const wanted = `the program is for UCP ${api_major_version}.${api_minor_version}`;
    context_p.value?.logger.log('warn', `${wanted}, and this is ${ucp_get_version_string()}`);
  }
  return status;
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
