import type { CallName } from '../../ucg/collectives.js';
import type { PolicyChoice } from '../../ucg/selection/policy.js';

export const UCP_BENCHMARKS = ['latency', 'bandwidth', 'message-rate'] as const;
export type UcpBenchmark = (typeof UCP_BENCHMARKS)[number];

export const BENCH_TYPES = {
  uint8: Uint8Array,
  int32: Int32Array,
  float32: Float32Array,
  float64: Float64Array,
};
export type BenchType = keyof typeof BENCH_TYPES;

/** The sends in flight at once in the bandwidth and message-rate benchmarks. */
export const WINDOW = 64;

export interface MeasureRequest {
  readonly benchmark: CallName | UcpBenchmark;
  /** The size of the data; for a vector collective, of each rank's block. */
  readonly bytes: number;
  readonly type: BenchType;
  readonly iterations: number;
  /** Iterations that run first and are not timed. */
  readonly warmup: number;
  /** Whether to check the data of every iteration, outside the timed part. */
  readonly validate?: boolean;
  /** Run in place of what selection would choose. It must be able to take the call. */
  readonly choice?: PolicyChoice;
}

/** Each rank's mean time for one call, and of those the mean, the least and the greatest. */
export interface Measurement {
  readonly avgUs: number;
  readonly minUs: number;
  readonly maxUs: number;
  /** Undefined unless the data was checked. */
  readonly valid?: boolean;
}

export function isUcpBenchmark(name: string): name is UcpBenchmark {
  return (UCP_BENCHMARKS as readonly string[]).includes(name);
}

/** A rank sends `measured`, with its figures after the first time, and waits for `measure`. */
export interface Measured {
  readonly type: 'measured';
  readonly timeUs?: number;
  readonly valid?: boolean;
}

export interface Measure {
  readonly type: 'measure';
  /** Left out, it ends the job. */
  readonly request?: MeasureRequest;
}
