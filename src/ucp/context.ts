import { openTransport } from '../transport/open-transport.js';
import type { Transport } from '../transport/transport.js';
import { Logger, type LogWriter } from '../ucs/log.js';
import { ambientEnvironment, readSettings, type Environment } from '../ucs/settings.js';
import { ucpSettings, type UcpConfig } from './settings.js';
import { Worker } from './worker.js';

export interface ContextOptions {
  /** The `UCX_*` settings. By default they come from the process's environment. */
  readonly env?: Environment;
  /** Takes each line of the log in place of standard error. */
  readonly log?: LogWriter;
  /** @internal Used in place of the one that `UCX_TLS` names. */
  readonly transport?: Transport;
  /** @internal False lets Node exit while workers are open. */
  readonly keepsProcessAlive?: boolean;
}

/** A configuration, and the workers made with it. */
export class Context {
  readonly config: UcpConfig;
  /** @internal */ readonly logger: Logger;
  /** @internal */ readonly workers = new Set<Worker>();

  constructor(private readonly options: ContextOptions = {}) {
    this.config = readSettings(ucpSettings, options.env ?? ambientEnvironment());
    this.logger = new Logger('ucp', this.config.logLevel, options.log);
  }

  createWorker(): Promise<Worker> {
    return this.createNamedWorker(undefined);
  }

  /** @internal The id must be unique among the workers that share a token. */
  async createNamedWorker(id: string | undefined): Promise<Worker> {
    const { devices, directIo } = this.config;
    const { keepsProcessAlive = true } = this.options;
    const transport =
      this.options.transport ??
      (await openTransport(this.config.transport, { devices, directIo, keepsProcessAlive }));
    const worker = new Worker(this, transport, id);
    await worker.listen();
    this.workers.add(worker);
    return worker;
  }

  async close(): Promise<void> {
    await Promise.all([...this.workers].map((worker) => worker.close()));
  }
}
