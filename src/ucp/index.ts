export { UcxError } from '../ucs/errors.js';
export { Status } from '../ucs/status.js';
export { Context, type ContextOptions } from './context.js';
export type { Endpoint, EndpointOptions } from './endpoint.js';
export type { Request } from './request.js';
export type { TagInfo } from './tag/tag-receive.js';
export type { Worker } from './worker.js';
