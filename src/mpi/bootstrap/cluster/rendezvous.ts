// Open MPI's mpirun and Slurm's srun tell a rank only who it is, so the ranks meet by themselves.
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { UsageError } from '../../../ucs/errors.js';
import { readSetting, type Environment } from '../../../ucs/settings.js';
import type { Bootstrap, Roster } from '../bootstrap.js';
import { ControlChannel } from '../control-channel.js';
import type { BusinessCard } from '../launcher-protocol.js';
import { bootstrapSettings } from '../settings.js';
import { Hub, KEEP_ALIVE_MS, type FromHub, type ToHub } from './hub.js';
import { adviceForShell, identityIn, type Identity } from './identity.js';
import { meetingPlace, type Invitation, type MeetingPlace } from './meeting-place.js';
import { beforeTimeout, rosterOf, thisMember, type Member } from './member.js';

const RETRY_MS = 50;
/** Lets the launcher see the rank that failed first, and take its status for the job's. */
const EXIT_DELAY_MS = 400;
const RANKS_LISTED = 16;

type Heard<Type> = Extract<FromHub, { type: Type }>;

class Rendezvous implements Bootstrap {
  readonly rank: number;
  readonly size: number;
  private readonly place: MeetingPlace;
  private hub: Hub | undefined;
  private channel: ControlChannel | undefined;
  /** Why the last attempt to reach the hub failed. */
  private obstacle = 'it has not been there';
  private ended = false;

  constructor(
    identity: Identity,
    private readonly placeName: string,
    private readonly environment: Environment,
  ) {
    ({ rank: this.rank, size: this.size } = identity);
    this.place = meetingPlace(placeName, identity.key, environment);
  }

  async join(card: BusinessCard): Promise<Roster> {
    const withdraw = (): void => this.place.withdraw();
    if (this.rank === 0) {
      const wanted = await this.place.propose();
      this.hub = new Hub(this.size, wanted.key);
      this.place.announce(await this.hub.listen(wanted));
      process.once('exit', withdraw);
    }
    const meet = (signal: AbortSignal): Promise<Roster> => this.meet(thisMember(card), signal);
    const roster = await beforeTimeout(this.environment, () => this.awaited(), meet);
    if (this.rank === 0) withdraw();
    return roster;
  }

  async finalize(): Promise<void> {
    await this.channel?.ask({ type: 'finalize' }, 'finish');
    this.ended = true;
  }

  abort(status: number): never {
    this.channel?.send<ToHub>({ type: 'abort', status });
    if (this.hub) console.error(`ucg-emu: rank 0 called abort(${status})`);
    process.exit(status);
  }

  private async meet(member: Member, signal: AbortSignal): Promise<Roster> {
    for (; ; await sleep(RETRY_MS, undefined, { signal })) {
      const invitation = this.place.look();
      const members = invitation && (await this.knock(invitation, member, signal));
      if (members) return rosterOf(members, this.environment);
    }
  }

  /** Gives all the members, or undefined if this job's hub is not at that address yet. */
  private knock(
    { host, port, key }: Invitation,
    member: Member,
    signal: AbortSignal,
  ): Promise<readonly Member[] | undefined> {
    const keepAlive = { keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS };
    const socket = connect({ host, port, noDelay: true, ...keepAlive });
    socket.on(
      'error',
      (error: NodeJS.ErrnoException) => (this.obstacle = error.code ?? error.message),
    );
    signal.onabort = (): unknown => this.channel ?? socket.destroy();
    return new Promise((resolve) => {
      const channel: ControlChannel = new ControlChannel(socket, () => {
        if (this.channel === channel) this.leave(1, `rank ${this.rank} lost rank 0`);
        else resolve(undefined);
      });
      channel.on<Heard<'refusal'>>('refusal', ({ reason }) => (this.obstacle = reason));
      channel.on('welcome', () => (this.channel = channel));
      channel.on<Heard<'start'>>('start', ({ members }) => resolve(members));
      channel.on<Heard<'failure'>>('failure', ({ status, cause }) =>
        this.leave(status, this.hub && cause),
      );
      channel.send<ToHub>({ type: 'join', key, rank: this.rank, member });
    });
  }

  private awaited(): string {
    const missing = this.hub?.missingRanks();
    if (!missing && this.channel) return 'every rank to call it';
    if (!missing) return `rank 0 at ${this.placeName} (${this.obstacle})`;
    const list =
      missing.slice(0, RANKS_LISTED).join(', ') + (missing.length > RANKS_LISTED ? ', ...' : '');
    return `rank${missing.length === 1 ? '' : 's'} ${list} to come to ${this.placeName}`;
  }

  /** srun leaves the other ranks running when one fails, so each must end itself. */
  private leave(status: number, cause: string | undefined): void {
    if (this.ended) return;
    this.ended = true;
    if (cause) console.error('ucg-emu: %s', cause);
    setTimeout(() => process.exit(status), EXIT_DELAY_MS);
  }
}

/** Undefined if this process is alone. */
export function rendezvousFor(env: Environment): Bootstrap | undefined {
  const identity = identityIn(env);
  if (identity === undefined || identity.size === 1) return undefined;
  const { rendezvous } = bootstrapSettings;
  const place = readSetting(rendezvous, env);
  if (place !== '') return new Rendezvous(identity, place, env);
  const remedy =
    adviceForShell(env) ??
    `name a path in a shared folder or HOST:PORT on rank 0's node: ${identity.exportWith} ${rendezvous.name}=./meet`;
  throw new UsageError(`the ${identity.size} ranks of this job have nowhere to meet; ${remedy}`);
}
