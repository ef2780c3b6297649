export * from './mpi/api.js';
export { init, type InitOptions } from './mpi/init.js';
