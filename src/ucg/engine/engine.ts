import type { UcxError } from '../../ucs/errors.js';
import { LinkedList } from '../../ucs/linked-list.js';
import { LOG_LEVELS, Logger, type LogWriter } from '../../ucs/log.js';
import { readSettings } from '../../ucs/settings.js';
import { COLLECTIVES } from '../collectives.js';
import { componentFor, readComponents } from '../selection/components.js';
import type { SelectorOptions } from '../selection/selector.js';
import type { Step } from '../steps.js';
import type { Execution } from './execution.js';
import { engineSettings, type EngineConfig } from './settings.js';

/** Watches a rank's collectives, for traces, diagnoses and injected faults. */
export interface CollectiveObserver {
  started?(execution: Execution): void;
  /** The step is about to be carried out. Throwing fails the collective. Add it before any call. */
  stepping?(execution: Execution, step: Step, strand: number): void;
  /** A strand of a `sideBySide` is over, with all its transfers. */
  strandEnded?(execution: Execution, strand: number): void;
  /** `execution.error` tells whether it failed. */
  finished?(execution: Execution): void;
}

export interface EngineOptions extends SelectorOptions {
  /** Takes each line of the log in place of standard error. */
  readonly log?: LogWriter;
}

/** What all the groups of one rank share: the settings, the logs and the running collectives. */
export class Engine {
  readonly config: EngineConfig;
  readonly log: Logger;
  /** The log of the MPI component that wraps UCG, which has its own verbosity. */
  readonly componentLog: Logger;
  readonly observers: CollectiveObserver[] = [];
  /** The collectives that have had to wait, until they end. */
  readonly waiting = new LinkedList<Execution>();
  /** A message did not fit the call that took it. This must fail the execution, now or later. */
  onDispute = (execution: Execution, error: UcxError): void => execution.fail(error);
  /** A transfer has failed. True if the engine's owner takes it upon itself to call `failAll`. */
  defers: (error: UcxError) => boolean = () => false;
  private readonly warned = new Set<string>();

  constructor(readonly options: EngineOptions) {
    this.config = readSettings(engineSettings, options.env ?? {});
    const verbosity = LOG_LEVELS[Math.min(this.config.verbosity, LOG_LEVELS.length - 1)];
    this.log = new Logger('ucg', this.config.logLevel, options.log);
    this.componentLog = new Logger('coll_ucg', verbosity, options.log);
  }

  warnOnce(cause: string, detail?: string, log: Logger = this.log): void {
    if (this.warned.has(cause)) return;
    this.warned.add(cause);
    log.log('warn', detail === undefined ? cause : `${cause}; ${detail}`);
  }

  logComponents(): void {
    if (!this.componentLog.shows('info')) return;
    const components = readComponents(this.options.env ?? {});
    for (const collective of COLLECTIVES) {
      const { name, reason } = componentFor(collective, components);
      const why = reason ? `, because ${reason}` : '';
      this.componentLog.log('info', `${collective} runs on ${name}${why}`);
    }
  }

  failAll(error: UcxError): void {
    for (const execution of [...this.waiting]) execution.fail(error);
  }
}
