// MPICH's mpiexec and `srun --mpi=pmi2` serve PMI-1: lines of `key=value` words, a key-value store
// and a barrier.
import { connect, type Socket } from 'node:net';
import { hostname } from 'node:os';
import { messageOf, UcxError } from '../../../ucs/errors.js';
import type { Environment } from '../../../ucs/settings.js';
import { Status } from '../../../ucs/status.js';
import type { Bootstrap, Roster } from '../bootstrap.js';
import { inheritedSocket } from '../control-channel.js';
import type { BusinessCard } from '../launcher-protocol.js';
import { onLines } from '../lines.js';
import { beforeTimeout, rosterOf, thisMember, type Member } from './member.js';

type Answer = Readonly<Record<string, string>>;

class PmiClient {
  private readonly answers: Answer[] = [];
  private wake = (): void => undefined;
  private closing = false;

  constructor(private readonly socket: Socket) {
    onLines(socket.unref(), (line) => {
      this.answers.push(Object.fromEntries(line.split(' ').map((word) => word.split(/=(.*)/))));
      this.wake();
    });
    socket
      .on('error', () => undefined)
      .on('close', () => {
        if (this.closing) return;
        console.error('ucg-emu: lost the connection to the launcher');
        process.exit(1);
      });
  }

  tell(command: string): void {
    this.socket.write(`cmd=${command}\n`);
  }

  async next(): Promise<Answer> {
    if (this.answers.length === 0) {
      this.socket.ref();
      await new Promise<void>((resolve) => (this.wake = resolve));
      this.socket.unref();
    }
    return this.answers.shift() as Answer;
  }

  async ask(command: string): Promise<Answer> {
    this.tell(command);
    const answer = await this.next();
    if (Number(answer.rc ?? 0) === 0) return answer;
    const problem = `the launcher refused PMI's ${command.split(' ')[0]}: ${answer.msg ?? answer.rc}`;
    throw new UcxError(Status.IO_ERROR, problem);
  }

  async close(): Promise<void> {
    this.closing = true;
    await this.ask('finalize');
  }
}

class PmiBootstrap implements Bootstrap {
  private uncaught: string | undefined = undefined;

  /** srun would leave the others waiting, and mpiexec's report names neither rank nor cause. */
  private readonly abortOnExit = (status: number): void => {
    const cause = status !== 0 && this.uncaught ? `: ${this.uncaught}` : '';
    console.error(
      '%s',
      `ucg-emu: rank ${this.rank} on ${hostname()} ended before finalize() was done${cause}`,
    );
    this.pmi.tell(`abort exitcode=${status & 0xff || 1}`);
  };

  constructor(
    readonly rank: number,
    readonly size: number,
    private readonly pmi: PmiClient,
    private readonly environment: Environment,
  ) {}

  join(card: BusinessCard): Promise<Roster> {
    const awaited = (): string => 'every rank to call it';
    return beforeTimeout(this.environment, awaited, () => this.exchange(thisMember(card)));
  }

  async finalize(): Promise<void> {
    await this.pmi.ask('barrier_in');
    await this.pmi.close();
    process.off('exit', this.abortOnExit);
  }

  abort(status: number): never {
    process.off('exit', this.abortOnExit);
    console.error(`ucg-emu: rank ${this.rank} called abort(${status})`);
    this.pmi.tell(`abort exitcode=${status & 0xff}`);
    process.exit(status);
  }

  private async exchange(member: Member): Promise<Roster> {
    const { pmi } = this;
    await pmi.ask('init pmi_version=1 pmi_subversion=1');
    const { kvsname } = await pmi.ask('get_my_kvsname');
    // A value would be cut at its first space.
    const own = Buffer.from(JSON.stringify(member)).toString('base64url');
    await pmi.ask(`put kvsname=${kvsname} key=ucg-${this.rank} value=${own}`);
    await pmi.ask('barrier_in');
    const members: Member[] = [];
    for (let rank = 0; rank < this.size; rank++) {
      const { value } = await pmi.ask(`get kvsname=${kvsname} key=ucg-${rank}`);
      members.push(JSON.parse(Buffer.from(value, 'base64url').toString()) as Member);
    }
    const roster = rosterOf(members, this.environment);
    // The abort may end this rank before Node has printed what it threw.
    process.on('uncaughtExceptionMonitor', (thrown) => (this.uncaught = messageOf(thrown)));
    process.on('exit', this.abortOnExit);
    return roster;
  }
}

export async function connectToPmi(env: Environment): Promise<Bootstrap> {
  if (env.PMI_FD) {
    const pmi = new PmiClient(inheritedSocket(env, 'PMI_FD'));
    return new PmiBootstrap(Number(env.PMI_RANK), Number(env.PMI_SIZE), pmi, env);
  }
  // Under -pmi-port a rank dials in, and four lines tell it who it is.
  const [host, port] = (env.PMI_PORT ?? '').split(/:(?=\d+$)/);
  const pmi = new PmiClient(connect({ host, port: Number(port), noDelay: true }));
  const identity = { ...(await pmi.ask(`initack pmiid=${env.PMI_ID}`)) };
  for (let line = 1; line < 4; line++) Object.assign(identity, await pmi.next());
  return new PmiBootstrap(Number(identity.rank), Number(identity.size), pmi, env);
}
