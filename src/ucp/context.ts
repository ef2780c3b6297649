import { openTransport } from '../transport/open-transport.js';
import type { Transport } from '../transport/transport.js';
import { UsageError } from '../ucs/errors.js';
import { Logger, type LogWriter } from '../ucs/log.js';
import { ambientEnvironment, readSettings, type Environment } from '../ucs/settings.js';
import type { Bytes } from './data/bytes.js';
import { FEATURES, maskOf, type Feature } from './flags.js';
import { MAX_NAME_LENGTH, MAX_WAITING } from './wire/limits.js';
import { OptionChecker } from './options.js';
import { Memory, type MemoryOptions } from './rma/memory.js';
import { describeSettings, ucpSettings, type UcpConfig } from './settings.js';
import { Worker, type WorkerOptions } from './worker.js';

export interface ContextOptions {
  readonly name?: string;
  /** The `UCX_*` settings. By default they come from the process's environment. */
  readonly env?: Environment;
  /** What the program will use. By default, everything. */
  readonly features?: readonly Feature[];
  /** Takes each line of the log in place of standard error. */
  readonly log?: LogWriter;
  /** @internal Used in place of the one that `UCX_TLS` names. */
  readonly transport?: Transport;
  /** @internal False lets Node exit while workers are open. */
  readonly keepsProcessAlive?: boolean;
  /** @internal In place of `MAX_WAITING`, among workers that trust each other and all set it. */
  readonly maxWaiting?: number;
}

/** A configuration, with the workers and the mapped memory that belong to it. */
export class Context {
  readonly name: string;
  readonly config: UcpConfig;
  /** @internal */ readonly logger: Logger;
  /** @internal */ readonly optionChecker: OptionChecker;
  /** @internal */ readonly maxWaiting: number;
  /** @internal */ readonly workers = new Set<Worker>();
  /** @internal */ readonly mapped = new Map<number, Memory>();
  /** @internal */ readonly features: number;
  private readonly env: Environment;

  constructor(private readonly options: ContextOptions = {}) {
    this.name = (options.name ?? 'context').slice(0, MAX_NAME_LENGTH);
    this.env = options.env ?? ambientEnvironment();
    this.config = readSettings(ucpSettings, this.env);
    this.logger = new Logger('ucp', this.config.logLevel, options.log);
    this.optionChecker = new OptionChecker(this.logger);
    this.optionChecker.check('Context', options);
    this.maxWaiting = options.maxWaiting ?? MAX_WAITING;
    this.features = maskOf(FEATURES, options.features);
    if (this.features === 0) this.logger.log('warn', 'the context has no features');
  }

  createWorker(options: WorkerOptions = {}): Promise<Worker> {
    this.optionChecker.check('createWorker', options);
    return this.createNamedWorker(undefined, options);
  }

  /** @internal The id must be unique among the workers that share a token. */
  async createNamedWorker(id: string | undefined, options: WorkerOptions = {}): Promise<Worker> {
    const { config, logger } = this;
    const { keepsProcessAlive = true } = this.options;
    const transport =
      this.options.transport ??
      (await openTransport(config.transport, { ...config, keepsProcessAlive, logger }));
    const worker = new Worker(this, transport, options, id);
    await worker.open();
    this.workers.add(worker);
    return worker;
  }

  /** Opens a buffer, or so many new bytes, to the peers of this context's workers. */
  mapMemory(bufferOrLength: Bytes | number, options: MemoryOptions = {}): Memory {
    this.optionChecker.check('mapMemory', options);
    return new Memory(this.mapped, bufferOrLength, options);
  }

  /** The settings, as `NAME=value` lines. */
  describeConfig(): string {
    return describeSettings(this.env);
  }

  /** Unmaps the memory and closes the workers. */
  async close(): Promise<void> {
    this.mapped.clear();
    for (const closing of Array.from(this.workers, (worker) => worker.close())) await closing;
  }

  /** @internal */
  require(feature: Feature): void {
    if ((this.features & FEATURES[feature]) !== 0) return;
    throw new UsageError(`the context was made without the feature '${feature}'`);
  }
}
