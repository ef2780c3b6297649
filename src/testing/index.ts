export { DeadlockError, MismatchError } from '../mpi/diagnosis/supervisor.js';
export { exploreSeeds, SeedError, type ExploreOptions } from './explore-seeds.js';
export type { Fault } from './faults.js';
export { RankError } from './rank-error.js';
export type { RunOptions } from './run-options.js';
export { runProgram, type ProgramOptions, type ProgramResult } from './program/run-program.js';
export { runRanks, type RunResult } from './run-ranks.js';
export type { Trace } from './trace.js';
export { VerificationError, verifyAlgorithm, type VerifyOptions } from './verify-algorithm.js';
