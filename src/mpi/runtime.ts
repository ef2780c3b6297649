import type { Transport } from '../transport/transport.js';
import { Engine, type EngineOptions } from '../ucg/engine/engine.js';
import { engineSettings } from '../ucg/engine/settings.js';
import { Team } from '../ucg/engine/team.js';
import { Group } from '../ucg/group.js';
import { Context } from '../ucp/context.js';
import type { Worker } from '../ucp/worker.js';
import { UcxError, UsageError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';
import type { Bootstrap, Roster } from './bootstrap/bootstrap.js';
import { realClock, type Clock } from './clock.js';
import { Auditor } from './diagnosis/auditor.js';
import { Ledger } from './diagnosis/ledger.js';
import { describeMistakes, type Mistake } from './diagnosis/mistake.js';
import { operationOf, Sleepers, type Operation } from './diagnosis/sleepers.js';
import type { Supervisor } from './diagnosis/supervisor.js';
import { unsupervised } from './diagnosis/unsupervised.js';
import { Watch } from './diagnosis/watch.js';
import { KeepAlive } from './keep-alive.js';
import type { MessageWait } from './mailbox.js';
import type { ProgramCall } from './program-call.js';
import { encodeAddress, RankPeers } from './rank-peers.js';
import { clearTimeout, inBackground, setTimeout } from './real-timers.js';

const WORLD_ID = 0;

const PEER_LOST: readonly Status[] = [
  Status.ENDPOINT_TIMEOUT,
  Status.CONNECTION_RESET,
  Status.NOT_CONNECTED,
];

export interface RuntimeOptions extends EngineOptions {
  /** Used in place of the one that `UCX_TLS` names. */
  readonly transport?: Transport;
  /** The ranks on this machine over its cores. Infinite where all are in one process. */
  ranksPerCore(roster: Roster): number;
  /**
   * How long a rank that has lost a peer keeps quiet. In that time the launcher ends the job and
   * names the rank that failed first, which the others' errors would bury.
   */
  readonly graceMs: number;
  /** For ranks in one process to share. Whoever gives it closes it. */
  readonly keepAlive?: KeepAlive;
  /** The real one by default. */
  readonly clock?: Clock;
  /** Hears of a silent mistake, once for each place. By default it goes to the log. */
  readonly warn?: (mistake: Mistake) => void;
  /** Whether to look for silent mistakes in every call, and not only in the first few hundred. */
  readonly watchAll?: boolean;
  /** Whether to note where every call is made, which takes longer than a small collective. */
  readonly notesOrigins?: boolean;
}

/** One rank's part in a job, from `init` to `finalize`. All its communicators share it. */
export class Runtime {
  /** For point-to-point messages. */
  readonly peers: RankPeers;
  readonly world: Team;
  /** The point-to-point requests that calls are sleeping on. */
  readonly messageWaits = new Set<MessageWait>();
  /** Each is called before a point-to-point send or receive. Throwing fails the call. */
  readonly messageObservers: (() => void)[] = [];
  readonly sleepers: Sleepers;
  readonly ledger = new Ledger();
  readonly watch: Watch;
  readonly clock: Clock;
  readonly notesOrigins: boolean;
  /** The calls of `compute` that are going on. */
  computing = 0;
  isAbandoned = false;
  /** Why no further call can work. */
  failure: UcxError | undefined = undefined;
  /** For traces: hears that a call has to wait, and gives the function to call when it wakes. */
  onWait: ((name: string) => () => void) | undefined = undefined;
  private finalizing: Promise<void> | undefined = undefined;
  private closing: Promise<void> | undefined = undefined;
  /** Once its calls are over, it is no loss to a rank that the others leave before it. */
  private needsPeers = true;
  private readonly supervisor: Supervisor;
  private readonly ownKeepAlive: KeepAlive | undefined;
  private grace: ReturnType<typeof setTimeout> | undefined = undefined;

  static async join(bootstrap: Bootstrap, options: RuntimeOptions): Promise<Runtime> {
    const engine = new Engine(options);
    const { env, log, transport } = options;
    // The ranks of a job trust each other, so no bound is needed on the sends that wait.
    const context = new Context({
      env,
      log,
      transport,
      keepsProcessAlive: false,
      maxWaiting: Infinity,
    });
    try {
      const worker = await context.createNamedWorker(`${bootstrap.rank}`);
      const shares = engine.config.useOob !== false;
      const own = shares ? undefined : await context.createNamedWorker(`${bootstrap.rank} coll`);
      const card = { address: encodeAddress(worker), collectiveAddress: own && encodeAddress(own) };
      const roster = await bootstrap.join(card);
      return new Runtime(bootstrap, options, engine, roster, worker, own);
    } catch (error) {
      await context.close();
      throw error;
    }
  }

  private constructor(
    readonly bootstrap: Bootstrap,
    private readonly options: RuntimeOptions,
    readonly engine: Engine,
    readonly roster: Roster,
    worker: Worker,
    collectiveWorker: Worker | undefined,
  ) {
    this.sleepers = new Sleepers(options.keepAlive ?? (this.ownKeepAlive = new KeepAlive()));
    this.clock = options.clock ?? realClock;
    this.notesOrigins = options.notesOrigins ?? false;
    const log = (mistake: Mistake): void => engine.log.log('warn', describeMistakes([mistake])[0]);
    this.watch = new Watch(bootstrap.rank, options.watchAll ?? false, options.warn ?? log);
    const { cards, topology } = roster;
    const lost = (rank: number, error: UcxError): void => this.peerLost(rank, error);
    const collectiveAddress = (rank: number): string =>
      cards[rank].collectiveAddress ?? cards[rank].address;
    this.peers = new RankPeers(worker, (rank) => cards[rank].address, lost);
    const peers = collectiveWorker
      ? new RankPeers(collectiveWorker, collectiveAddress, lost)
      : this.peers;
    const members = new Group(bootstrap.rank, bootstrap.size);
    this.world = new Team(engine, peers, WORLD_ID, members, topology);
    this.ledger.open(this.world, WORLD_ID);
    this.supervisor = bootstrap.supervise?.(this) ?? unsupervised(this);
    engine.observers.push(new Auditor(this, this.supervisor));
    engine.defers = (error) => this.defers(error);

    this.setUpPolling();
    if (bootstrap.rank === 0) engine.logComponents();
  }

  /** Unless it is asked for, a rank polls only if that keeps no other rank from its core. */
  private setUpPolling(): void {
    const { options, roster, engine } = this;
    const pays = options.ranksPerCore(roster) <= 1;
    for (const { poller } of this.workers) {
      poller.polls = pays || options.env?.[engineSettings.polls.name] ? engine.config.polls : 0;
    }
  }

  get workers(): Worker[] {
    return [...this.peers.worker.context.workers];
  }

  get isFinalizing(): boolean {
    return this.finalizing !== undefined;
  }

  /** It has lost a peer, and its calls will say so once the grace period is over. */
  get isAboutToFail(): boolean {
    return this.grace !== undefined && this.failure === undefined;
  }

  checkUsable(): void {
    if (this.failure) throw this.failure;
    if (this.finalizing) {
      throw new UsageError(
        'this rank has already called finalize(); if this line is in an async function, await that',
      );
    }
  }

  /** Every call that has to sleep passes through here, with its execution or request. */
  sleep<Result>(
    operation: Operation<Result>,
    call?: ProgramCall,
    subject?: object,
    name = 'wait',
  ): Promise<Result> {
    this.supervisor.sleeping();
    return this.sleepers.sleep(operation, call, subject, this.onWait?.(name));
  }

  waitFor<Result>(
    promise: Promise<Result>,
    call?: ProgramCall,
    subject?: object,
    name?: string,
  ): Promise<Result> {
    return this.sleep(operationOf(promise), call, subject, name);
  }

  compute(call: ProgramCall, seconds: number): Promise<void> {
    this.computing++;
    const over = this.clock.compute(seconds).finally(() => this.computing--);
    return this.waitFor(over, call, over, 'compute');
  }

  /** Waits for this rank's calls and for every other rank, then closes. */
  finalize(): Promise<void> {
    return (this.finalizing ??= this.leave());
  }

  private async leave(): Promise<void> {
    if (this.sleepers.all.size > 0) await this.waitFor(this.sleepers.allWoken());
    if (this.failure) throw this.failure;
    await this.waitFor(this.meetOthers(), undefined, undefined, 'finalize');
    await this.close();
  }

  private async meetOthers(): Promise<void> {
    this.needsPeers = false;
    await this.bootstrap.finalize();
    await this.supervisor.leave();
  }

  /** The run has failed. Calls that fail with it must not count as unhandled rejections. */
  abandon(): void {
    this.isAbandoned = true;
    for (const { call } of this.sleepers.all) call?.hush();
  }

  /** Fails every call, present and future. */
  fail(error: UcxError): void {
    this.failure ??= error;
    this.engine.failAll(error);
    const { tags } = this.peers.worker;
    for (const receive of tags.expected.entries()) tags.cancel(receive, error);
    for (const { request } of this.messageWaits) request.settle(error);
    this.sleepers.failAll(error);
  }

  /** Whether a call that has met this error must wait, and fail with the rest after the grace. */
  defers(error: UcxError): boolean {
    if (this.failure || this.options.graceMs === 0 || !PEER_LOST.includes(error.status))
      return false;
    this.failAfterGrace(error);
    return true;
  }

  close(): Promise<void> {
    this.ownKeepAlive?.close();
    clearTimeout(this.grace);
    return (this.closing ??= this.peers.worker.context.close());
  }

  private peerLost(peer: number, cause: UcxError): void {
    if (!this.needsPeers) return;
    const problem = `rank ${this.bootstrap.rank} lost rank ${peer}: ${cause.message}`;
    this.failAfterGrace(new UcxError(cause.status, problem, { cause }));
  }

  private failAfterGrace(error: UcxError): void {
    this.grace ??= inBackground(setTimeout(() => this.fail(error), this.options.graceMs));
  }
}
