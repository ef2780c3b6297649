import { Communicator } from '../mpi/communicator.js';
import type { InitOptions } from '../mpi/init.js';
import { policyFrom } from '../mpi/policy-option.js';
import { Runtime, type RuntimeOptions } from '../mpi/runtime.js';
import { MemoryTransport } from '../transport/memory/memory-transport.js';
import type { TransportName } from '../transport/transport.js';
import { checkInteger, placeOnCluster } from '../ucg/cluster.js';
import { builtInRegistry } from '../ucg/registry.js';
import { Topology, type Placement } from '../ucg/topology.js';
import { messageOf, UcxError, UsageError } from '../ucs/errors.js';
import type { LogWriter } from '../ucs/log.js';
import type { Environment } from '../ucs/settings.js';
import { Status } from '../ucs/status.js';
import { InProcessJob } from './in-process-job.js';
import { recordInto, type Trace } from './trace.js';

export interface RunOptions extends InitOptions {
  /** So many ranks on one node with two sockets. */
  readonly ranks?: number;
  readonly placement?: Placement;
  /** The ranks' settings. The process's own environment is not read, so a test is repeatable. */
  readonly env?: Environment;
  readonly transport?: TransportName;
  /** Takes each line of the ranks' logs in place of standard error. */
  readonly log?: LogWriter;
}

export interface RunResult<Result> {
  /** What each rank's program returned. */
  readonly results: Result[];
  readonly trace: Trace;
}

/** What a rank threw is the `cause`. */
export class RankError extends Error {
  override name = 'RankError';

  constructor(
    readonly rank: number,
    cause: unknown,
  ) {
    super(`rank ${rank} failed: ${messageOf(cause)}`, { cause });
    if (cause instanceof Error) this.stack = `${this.name}: rank ${rank} failed: ${cause.stack}`;
  }
}

function placementOf({ ranks, placement }: RunOptions): Placement {
  if (placement === undefined) {
    checkInteger('ranks', ranks, 1);
    return placeOnCluster({ nodes: 1, ppn: Number(ranks) });
  }
  if (ranks !== undefined && ranks !== placement.node?.length) {
    throw new UsageError(`ranks is ${ranks}, which is not what placement has; give only one`);
  }
  return placement;
}

function runtimeOptions(options: RunOptions): RuntimeOptions {
  const { strict, log, transport = 'memory' } = options;
  return {
    env: { ...options.env, UCX_TLS: transport, UCX_JOB_TOKEN: crypto.randomUUID() },
    transport: transport === 'memory' ? new MemoryTransport() : undefined,
    registry: builtInRegistry.with(options.algorithms),
    strict,
    log,
    hasOwnCore: () => false,
    graceMs: 0,
  };
}

/** Runs `program` once for each rank, all in this process, and finalizes them. */
export async function runRanks<Result>(
  options: RunOptions,
  program: (world: Communicator) => Result | Promise<Result>,
): Promise<RunResult<Result>> {
  const topology = new Topology(placementOf(options));
  const settings = runtimeOptions(options);
  const { policy, warnings } = await policyFrom(options.policy, settings.registry);
  const setup = { ...settings, policy };
  const job = new InProcessJob(topology);
  const trace: Trace = { messages: [], collectives: [] };
  const runtimes: Runtime[] = [];

  const join = async (_: unknown, rank: number): Promise<void> => {
    try {
      runtimes[rank] = await Runtime.join(job.bootstrapOf(rank), setup);
      recordInto(trace, runtimes[rank]);
    } catch (error) {
      job.fail(error as Error);
      throw error;
    }
  };
  const run = async (runtime: Runtime, rank: number): Promise<Result> => {
    try {
      const result = await program(new Communicator(runtime, runtime.world));
      await runtime.finalize();
      return result;
    } catch (error) {
      throw new RankError(rank, error);
    }
  };

  try {
    for (const joined of await Promise.allSettled(topology.placement.node.map(join))) {
      if (joined.status === 'rejected') throw joined.reason;
    }
    warnings.forEach((each) => runtimes[0].engine.warnOnce(each));
    return { results: await Promise.all(runtimes.map(run)), trace };
  } catch (error) {
    const ended = new UcxError(Status.CANCELED, `the run has ended: ${messageOf(error)}`);
    job.fail(ended);
    runtimes.forEach((runtime) => runtime.fail(ended));
    throw error;
  } finally {
    await Promise.all(runtimes.map((runtime) => runtime.close()));
  }
}
