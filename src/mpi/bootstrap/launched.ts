import { types } from 'node:util';
import { Topology } from '../../ucg/topology.js';
import type { Environment } from '../../ucs/settings.js';
import { superviseThrough } from '../diagnosis/launcher-supervisor.js';
import { mistakeIn, type Mistake } from '../diagnosis/mistake.js';
import type { Supervisor } from '../diagnosis/supervisor.js';
import type { Runtime } from '../runtime.js';
import type { Bootstrap, Roster } from './bootstrap.js';
import { ControlChannel, inheritedSocket } from './control-channel.js';
import {
  CONTROL_FD_VARIABLE,
  type BusinessCard,
  type RankMessage,
  type StartMessage,
} from './launcher-protocol.js';

const LONGEST_CAUSE = 500;

function firstLine(thrown: unknown): string {
  const text = types.isNativeError(thrown) ? `${thrown.name}: ${thrown.message}` : 'a value';
  return (typeof thrown === 'string' ? thrown : text).split('\n')[0].slice(0, LONGEST_CAUSE);
}

/** A rank that `ucg run` started. */
export class Launched implements Bootstrap {
  readonly rank: number;
  readonly size: number;
  /** Also carries the messages of the launcher's plugins. */
  readonly control: ControlChannel;

  constructor(env: Environment) {
    this.rank = Number(env.OMPI_COMM_WORLD_RANK);
    this.size = Number(env.OMPI_COMM_WORLD_SIZE);
    const orphaned = (): void => process.exit(1);
    this.control = new ControlChannel(inheritedSocket(env, CONTROL_FD_VARIABLE), orphaned);
    process.on('uncaughtExceptionMonitor', (thrown) => {
      if (process.listenerCount('uncaughtException') > 0) return;
      const mistake = mistakeIn(thrown, this.rank);
      const text = mistake ? thrown.name : firstLine(thrown);
      this.control.send<RankMessage>({ type: 'error', text, mistake });
      // The launcher says it once for all the ranks, which is plainer than a stack from each.
      if (mistake) process.exit(1);
    });
  }

  async join(card: BusinessCard): Promise<Roster> {
    const join: RankMessage = { type: 'join', card };
    const { cards, hosts, socketOf } = await this.control.ask<StartMessage>(join, 'start');
    return { cards, topology: new Topology({ node: hosts, socket: socketOf }) };
  }

  supervise(runtime: Runtime): Supervisor {
    return superviseThrough(this.control, runtime);
  }

  warn(mistake: Mistake): void {
    this.control.send<RankMessage>({ type: 'warning', mistake });
  }

  async finalize(): Promise<void> {
    await this.control.ask({ type: 'finalize' }, 'finish');
  }

  abort(status: number): never {
    this.control.send<RankMessage>({ type: 'abort', status });
    process.exit(status);
  }
}
