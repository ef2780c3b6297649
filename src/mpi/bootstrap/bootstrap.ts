import type { Topology } from '../../ucg/topology.js';
import type { Environment } from '../../ucs/settings.js';
import type { Mistake } from '../diagnosis/mistake.js';
import type { Supervisor } from '../diagnosis/supervisor.js';
import type { Runtime } from '../runtime.js';
import type { BusinessCard } from './launcher-protocol.js';

/** Everyone in the job, by rank. */
export interface Roster {
  readonly cards: readonly BusinessCard[];
  readonly topology: Topology;
}

/** How a rank finds the others, through whatever started the job. It sends no tagged message. */
export interface Bootstrap {
  readonly rank: number;
  readonly size: number;
  /** Settings that the launcher decides, such as the job's token. They beat the rank's own. */
  readonly env?: Environment;
  /** Resolves once every rank has joined. */
  join(card: BusinessCard): Promise<Roster>;
  /** Only a launcher that can question all the ranks has this. */
  supervise?(runtime: Runtime): Supervisor;
  /** Only a launcher that prints each warning once for all the ranks has this. */
  warn?(mistake: Mistake): void;
  /** Resolves once every rank has called it. */
  finalize(): Promise<void>;
  /** Ends the whole job. */
  abort(status: number): never;
}
