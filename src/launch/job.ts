import { setTimeout as sleep } from 'node:timers/promises';
import type { BusinessCard, RankMessage } from '../mpi/bootstrap/launcher-protocol.js';
import { describeMistakes } from '../mpi/diagnosis/mistake.js';
import { messageOf } from '../ucs/errors.js';
import { LONGEST_TIMER_MS } from '../ucs/settings.js';
import { ExitStatus, failureOf, signalStatus, type Failure } from './failure.js';
import type { ControlMessage, Job, JobOptions, JobResult } from './job-options.js';
import { JobOutput } from './output.js';
import type { RankCommand } from './prepare-code.js';
import { rankEnvironments } from './rank-environment.js';
import { RankProcess } from './rank-process.js';
import type { Reaper } from './reaper.js';

/** After a rank fails, how long the others may take to print their last words. */
const LAST_WORDS_MS = 500;
const BEFORE_KILL_LIMIT_MS = 800;
const TERMINATE_TO_KILL_MS = 400;

/** Starts the ranks, carries their start-up and shut-down messages, and ends them together. */
export class RunningJob implements Job {
  readonly ranks: RankProcess[] = [];
  readonly result: Promise<JobResult>;
  private readonly output: JobOutput;
  private readonly cards: BusinessCard[] = [];
  private failure: Failure | undefined;

  constructor(
    readonly options: JobOptions,
    commands: readonly RankCommand[],
    private readonly reaper: Reaper,
  ) {
    this.output = new JobOutput(options, () =>
      this.fail({ status: signalStatus('SIGPIPE'), cause: 'the output was closed' }),
    );
    const environments = rankEnvironments(options, commands);
    environments.forEach((env, rank) => {
      const command = commands[options.placement.programOf?.[rank] ?? 0];
      if (this.failure === undefined) this.startRank(rank, command, env);
    });
    this.result = this.awaitEnd();
  }

  send(rank: number, message: ControlMessage): void {
    this.ranks[rank].send(message);
  }

  broadcast(message: ControlMessage): void {
    for (const rank of this.ranks) rank.send(message);
  }

  signal(signal: NodeJS.Signals): void {
    this.reaper.signalAll(signal);
  }

  fail(failure: Failure): void {
    if (this.failure !== undefined) return;
    this.failure = failure;
    void this.tearDown(failure);
  }

  private startRank(rank: number, command: RankCommand, env: NodeJS.ProcessEnv): void {
    try {
      const { inspect, stdinRank } = this.options;
      const flags = rank === inspect?.rank ? [`--inspect-brk=127.0.0.1:${inspect.port}`] : [];
      const argv = command.argv.toSpliced(1, 0, ...flags);
      const process = new RankProcess({ ...command, argv }, env, rank === stdinRank, this.reaper);
      this.ranks.push(process);
      this.output.follow(rank, process);
      process.onMessage = (message) => this.receive(rank, message);
      void process.ended.then(() => this.judgeEnd(rank));
    } catch (error) {
      const cause = `could not start: ${messageOf(error)}`;
      this.fail({ status: ExitStatus.FAILED, cause, rank });
    }
  }

  private receive(rank: number, received: ControlMessage): void {
    const message = received as RankMessage;
    if (message.type === 'join') this.join(rank, message.card);
    if (message.type === 'finalize') this.finalize(rank);
    if (message.type === 'error') {
      this.ranks[rank].error = message.text;
      this.ranks[rank].mistake = message.mistake;
    }
    if (message.type === 'abort') {
      const cause = `called abort(${message.status})`;
      this.fail({ status: message.status & 0xff, cause, rank });
    }
    for (const plugin of this.options.plugins ?? []) plugin.onMessage?.(rank, received, this);
  }

  private join(rank: number, card: BusinessCard): void {
    this.cards[rank] = card;
    this.ranks[rank].stage = 'joining';
    const absent = this.ranks.findIndex((other) => other.stage === 'starting' && !other.alive);
    if (absent >= 0) this.judgeEnd(absent);
    if (!this.advance('joining', 'running')) return;
    const { hosts, socketOf } = this.options.placement;
    this.broadcast({ type: 'start', cards: this.cards, hosts, socketOf });
  }

  private finalize(rank: number): void {
    this.ranks[rank].stage = 'finalizing';
    if (this.advance('finalizing', 'finished')) this.broadcast({ type: 'finish' });
  }

  /** Moves the ranks on together, if the last of them has arrived. */
  private advance(from: RankProcess['stage'], to: RankProcess['stage']): boolean {
    if (this.failure || !this.ranks.every((rank) => rank.stage === from)) return false;
    for (const rank of this.ranks) rank.stage = to;
    return true;
  }

  private judgeEnd(rank: number): void {
    const failure = failureOf(this.ranks[rank], this.cards.length > 0);
    if (failure) this.fail({ ...failure, rank });
  }

  private async tearDown(failure: Failure): Promise<void> {
    const hooks = (this.options.plugins ?? []).map(async (plugin) =>
      plugin.beforeKill?.(failure, this),
    );
    await Promise.all([
      within(BEFORE_KILL_LIMIT_MS, Promise.allSettled(hooks)),
      failure.rank !== undefined && within(LAST_WORDS_MS, this.busyRanksEnded()),
    ]);
    for (const rank of this.ranks) rank.terminated = rank.alive;
    this.signal('SIGTERM');
    setTimeout(() => this.signal('SIGKILL'), TERMINATE_TO_KILL_MS).unref();
  }

  private busyRanksEnded(): Promise<unknown> {
    const busy = this.ranks.filter(({ stage }) => stage !== 'joining' && stage !== 'finalizing');
    return Promise.all(busy.map((rank) => rank.ended));
  }

  private async awaitEnd(): Promise<JobResult> {
    const timer = this.startTimeout();
    await Promise.all(this.ranks.map((rank) => rank.ended));
    clearTimeout(timer);
    await Promise.all([this.output.flushed(), this.reaper.close()]);
    for (const plugin of this.options.plugins ?? []) plugin.beforeEnd?.(this);
    const result = { status: this.failure?.status ?? 0, failure: this.describeFailure() };
    for (const plugin of this.options.plugins ?? []) await plugin.afterEnd?.(result, this);
    return result;
  }

  private startTimeout(): NodeJS.Timeout | undefined {
    const { timeoutSeconds } = this.options;
    if (!timeoutSeconds) return undefined;
    const cause = `the job did not end within its time limit of ${timeoutSeconds} s`;
    return setTimeout(
      () => this.fail({ status: ExitStatus.TIMED_OUT, cause }),
      Math.min(timeoutSeconds * 1000, LONGEST_TIMER_MS),
    );
  }

  private describeFailure(): string | undefined {
    if (this.failure?.rank === undefined) return this.failure?.cause;
    const { rank, cause } = this.failure;
    const culprit = `rank ${rank} on ${this.options.placement.hosts[rank]} ${cause}`;
    const own = this.ranks[rank]?.mistake;
    if (own === undefined) return culprit;
    const others = this.ranks.flatMap(({ mistake }) => (mistake && mistake !== own ? mistake : []));
    return `${culprit}: ${describeMistakes([own, ...others]).join('\n  ')}`;
  }
}

async function within(milliseconds: number, work: Promise<unknown>): Promise<void> {
  await Promise.race([work, sleep(milliseconds, undefined, { ref: false })]);
}
