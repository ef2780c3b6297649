export { RankError, runRanks, type RunOptions, type RunResult } from './run-ranks.js';
export type { Trace } from './trace.js';
