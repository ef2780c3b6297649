// UCP and the callback queue under their C names. docs/reference/ucp.md says how C's forms are written here.
export * from './active-messages.js';
export * from './atomics.js';
export * from './callbackq.js';
export {
  ucp_config_modify,
  ucp_config_print,
  ucp_config_read,
  ucp_config_release,
  type ucp_config_t,
} from './config.js';
export * from './constants.js';
export * from './context.js';
export {
  ucp_dt_create_generic,
  ucp_dt_destroy,
  ucp_dt_make_contig,
  ucp_dt_make_iov,
  ucp_dt_query,
  type ucp_datatype_attr_t,
  type ucp_dt_iov_t,
  type ucp_generic_dt_ops_t,
} from './datatypes.js';
export * from './endpoints.js';
export * from './info.js';
export * from './listeners.js';
export * from './memory.js';
export type { Out } from './mapping.js';
export type { ucp_request_param_t, ucp_request_t, ucs_status_ptr_t } from './operate.js';
export * from './requests.js';
export * from './statuses.js';
export * from './streams.js';
export * from './tags.js';
export * from './workers.js';
