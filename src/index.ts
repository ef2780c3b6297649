export * from './mpi/api.js';
export { init, type InitOptions } from './mpi/init.js';
// In place of api.js's, which also runs in a browser and so cannot read a rules file.
export { selectAlgorithm } from './mpi/select-algorithm.js';
