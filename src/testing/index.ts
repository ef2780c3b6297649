export { RankError, runRanks, type RunOptions, type RunResult } from './run-ranks.js';
export type { Trace } from './trace.js';
export { VerificationError, verifyAlgorithm, type VerifyOptions } from './verify-algorithm.js';
