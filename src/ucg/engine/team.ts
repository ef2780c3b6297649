import type { Endpoint } from '../../ucp/endpoint.js';
import { collectiveRendezvousBytes } from '../../ucp/settings.js';
import type { Worker } from '../../ucp/worker.js';
import { describeAlgorithm, type Algorithm } from '../algorithm.js';
import { messageBytes } from '../call.js';
import type { Group } from '../group.js';
import type { Topology } from '../topology.js';
import type { Engine } from './engine.js';
import { Execution } from './execution.js';
import type { Plan } from './plan.js';
import { Planner } from './planner.js';
import { CALL_NUMBERS } from './tags.js';
import type { Invocation } from './workspace.js';

/** A worker with its endpoints to the job's ranks. */
export interface Peers {
  readonly worker: Worker;
  endpoint(jobRank: number): Endpoint;
}

/** The ranks of one communicator, as one of them sees them, running collectives together. */
export class Team {
  readonly planner: Planner;
  readonly rendezvousBytes: number;
  readonly logsSends: boolean;
  private readonly logsChoices: boolean;
  /** Ranks start collectives in the same order, so this number is the same on all of them. */
  nextSequence = 0;
  lastAlgorithm: Algorithm | undefined = undefined;

  /**
   * @param id keeps this team's messages apart from those of the members' other teams
   * @param members the job's rank at each of the team's ranks
   * @param topology where the team's ranks are
   */
  constructor(
    readonly engine: Engine,
    readonly peers: Peers,
    readonly id: number,
    readonly members: Group,
    readonly topology: Topology,
  ) {
    this.rendezvousBytes = collectiveRendezvousBytes(peers.worker.context.config);
    this.logsSends = engine.log.shows('trace');
    this.logsChoices = members.rank === 0 && engine.log.shows('info');
    this.planner = new Planner(engine, topology.layout, members.rank === 0);
  }

  endpoint(rank: number): Endpoint {
    return this.peers.endpoint(this.members.member(rank));
  }

  /** Runs the collective as far as it can go without sleeping. A prepared one has a `sequence`. */
  start(
    invocation: Invocation,
    plan: Plan = this.planner.planFor(invocation.call),
    sequence?: number,
  ): Execution {
    if (sequence === undefined) {
      sequence = this.nextSequence;
      this.nextSequence = (sequence + 1) % CALL_NUMBERS;
    }
    this.lastAlgorithm = plan.choice.algorithm;
    if (this.logsChoices) this.logChoice(plan);
    const execution = new Execution(this, sequence, plan, invocation);
    execution.start();
    return execution;
  }

  logSend(peer: number, bytes: number): void {
    this.engine.log.log('trace', `rank ${this.members.rank} sends ${bytes} bytes to rank ${peer}`);
  }

  private logChoice({ call, choice }: Plan): void {
    const { ranks, nodes } = this.topology.layout;
    const situation = `${messageBytes(call)} bytes, ${ranks} ranks, ${nodes} nodes`;
    const line = `${describeAlgorithm(choice.algorithm)} for ${situation}, from ${choice.origin}`;
    this.engine.log.log('info', line);
  }
}
