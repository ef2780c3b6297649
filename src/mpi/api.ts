// All of the main entry point that needs nothing from Node.
export type { TypedArray } from '../ucg/data/element-types.js';
export type { Operation, UserOperation } from '../ucg/data/operations.js';
export * from '../ucg/index.js';
export { UcxError } from '../ucs/errors.js';
export { IN_PLACE } from './arguments.js';
export type { Communicator, Grid } from './communicator.js';
export { ANY_SOURCE, ANY_TAG, PROC_NULL } from './envelope.js';
export type { MessageStatus } from './message.js';
export type { PersistentCollective } from './persistent.js';
export { strided, type Strided } from './strided.js';
