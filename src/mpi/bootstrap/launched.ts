import { writeSync } from 'node:fs';
import { Socket } from 'node:net';
import { Topology } from '../../ucg/topology.js';
import type { Environment } from '../../ucs/settings.js';
import type { Bootstrap, Roster } from './bootstrap.js';
import {
  CONTROL_FD_VARIABLE,
  type BusinessCard,
  type LauncherMessage,
  type RankMessage,
} from './launcher-protocol.js';

/** A rank that `ucg run` started. */
export class Launched implements Bootstrap {
  readonly rank: number;
  readonly size: number;
  private readonly fd: number;
  private readonly socket: Socket;
  private answered: ((message: LauncherMessage) => void) | undefined = undefined;

  constructor(env: Environment) {
    this.rank = Number(env.OMPI_COMM_WORLD_RANK);
    this.size = Number(env.OMPI_COMM_WORLD_SIZE);
    this.fd = Number(env[CONTROL_FD_VARIABLE]);
    this.socket = new Socket({ fd: this.fd }).setEncoding('utf8').unref();
    let unfinished = '';
    this.socket.on('data', (text: string) => {
      const lines = (unfinished + text).split('\n');
      unfinished = lines.pop() ?? '';
      for (const line of lines) this.answered?.(JSON.parse(line) as LauncherMessage);
    });
    const orphaned = (): void => process.exit(1);
    this.socket.on('end', orphaned).on('error', orphaned);
  }

  async join(card: BusinessCard): Promise<Roster> {
    const { cards, hosts, socketOf } = await this.ask({ type: 'join', card }, 'start');
    return { cards, topology: new Topology({ node: hosts, socket: socketOf }) };
  }

  async finalize(): Promise<void> {
    await this.ask({ type: 'finalize' }, 'finish');
  }

  abort(status: number): never {
    writeSync(this.fd, `${JSON.stringify({ type: 'abort', status } satisfies RankMessage)}\n`);
    process.exit(status);
  }

  private ask<Type extends LauncherMessage['type']>(
    question: RankMessage,
    answerType: Type,
  ): Promise<LauncherMessage & { type: Type }> {
    this.socket.ref().write(`${JSON.stringify(question)}\n`);
    return new Promise((resolve) => {
      this.answered = (message): void => {
        if (message.type !== answerType) return;
        this.socket.unref();
        resolve(message as LauncherMessage & { type: Type });
      };
    });
  }
}
