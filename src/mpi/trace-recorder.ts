import { existsSync } from 'node:fs';
import type { Link } from '../transport/link.js';
import { describeAlgorithm } from '../ucg/algorithm.js';
import { messageBytes } from '../ucg/call.js';
import type { CollectiveObserver } from '../ucg/engine/engine.js';
import type { Execution } from '../ucg/engine/execution.js';
import { unpackTag } from '../ucg/engine/tags.js';
import type { Team } from '../ucg/engine/team.js';
import { isBatch, type Step } from '../ucg/steps.js';
import { unpackAddress } from '../ucp/address.js';
import type { Endpoint } from '../ucp/endpoint.js';
import type { SendRequest } from '../ucp/wire/send-request.js';
import type { Request } from '../ucp/request.js';
import type { TagObserver } from '../ucp/tag/tag-matcher.js';
import type { TagMessage } from '../ucp/tag/tag-message.js';
import type { TagReceive } from '../ucp/tag/tag-receive.js';
import type { Tag } from '../ucp/tag/tag.js';
import type { Environment } from '../ucs/settings.js';
import type { Roster } from './bootstrap/bootstrap.js';
import { Status } from '../ucs/status.js';
import { JOB_VARIABLES } from './bootstrap/launcher-protocol.js';
import type { Runtime } from './runtime.js';
import { SpanLog } from '../trace/span-log.js';
import type { RecordedSpan } from '../trace/span.js';

const PEER_GONE: readonly Status[] = [Status.ENDPOINT_TIMEOUT, Status.CONNECTION_RESET];

/** Opens the spool, and gives the function that starts recording once the rank has joined. */
export function prepareRecording(
  rank: number,
  env: Environment,
): ((runtime: Runtime) => void) | undefined {
  const spool = env[JOB_VARIABLES.traceSpool] ?? '';
  // A job that a traced rank starts inherits the variable, but by then the spool has no name.
  if (!existsSync(spool)) return undefined;
  const log = new SpanLog(rank, spool, Number(env[JOB_VARIABLES.traceEpoch]));
  return (runtime) => {
    const collectives = new CollectiveRecorder(log);
    runtime.engine.observers.push(collectives);
    const messages = new MessageRecorder(log, runtime.roster, collectives.teams);
    for (const { tags } of runtime.workers) {
      tags.observers.push(messages);
      // A quicker rank may have sent these while this one was still joining.
      for (const early of tags.unexpected.entries()) messages.arriving(early);
    }
    runtime.onWait = (name) => {
      const span = log.begin('wait', name);
      return () => log.end(span);
    };
  };
}

class CollectiveRecorder implements CollectiveObserver {
  readonly teams = new Map<number, Team>();
  private readonly running = new Map<Execution, { call: RecordedSpan; phase?: RecordedSpan }>();

  constructor(private readonly log: SpanLog) {}

  started(execution: Execution): void {
    const { team, plan } = execution;
    const { algorithm } = plan.choice;
    const details = { algorithm: algorithm.id, bytes: messageBytes(plan.call) };
    const call = this.log.begin('collective', describeAlgorithm(algorithm), details);
    this.teams.set(team.id, team);
    this.running.set(execution, { call });
  }

  stepping(execution: Execution, step: Step): void {
    const spans = this.running.get(execution);
    if (spans === undefined || isBatch(step) || step?.kind !== 'phase') return;
    if (spans.phase) this.log.end(spans.phase);
    spans.phase = this.log.begin('phase', String(step.description), {}, spans.call);
  }

  finished(execution: Execution): void {
    const spans = this.running.get(execution);
    if (spans?.phase) this.log.end(spans.phase);
    if (spans) this.log.end(spans.call, execution.error);
    this.running.delete(execution);
  }
}

/** Another rank's worker, and how many messages have gone each way. */
interface Partner {
  readonly rank: number;
  /** 1 for a worker that only collectives use, and otherwise 0. */
  readonly worker: number;
  sent: number;
  arrived: number;
}

/** A link keeps its messages in order, so both ends can number them alike without a word. */
class MessageRecorder implements TagObserver {
  private readonly ranks: number;
  private readonly partners = new Map<string, Partner>();
  private readonly arrivals = new WeakMap<TagMessage, number>();
  private readonly receives = new WeakMap<TagReceive, RecordedSpan>();

  constructor(
    private readonly log: SpanLog,
    { cards }: Roster,
    private readonly teams: ReadonlyMap<number, Team>,
  ) {
    this.ranks = cards.length;
    cards.forEach(({ address, collectiveAddress }, rank) => {
      [address, collectiveAddress].forEach((text, worker) => {
        if (text === undefined) return;
        const { id } = unpackAddress(Buffer.from(text, 'base64'));
        this.partners.set(id, { rank, worker, sent: 0, arrived: 0 });
      });
    });
  }

  sending(endpoint: Endpoint, tag: Tag, request: SendRequest): void {
    const to = this.partnerAt(endpoint.connection.link);
    if (to === undefined) return;
    const message = this.messageNumber(this.log.rank, to.rank, to.worker, to.sent++);
    const details = { peer: to.rank, bytes: request.data.length, message, tag: programTag(tag) };
    this.endWith(request, this.log.begin('send', 'send', details));
  }

  arriving(message: TagMessage): void {
    const from = this.partnerAt(message.connection.link);
    if (from === undefined) return;
    const number = this.messageNumber(from.rank, this.log.rank, from.worker, from.arrived++);
    this.arrivals.set(message, number);
  }

  receiving(request: TagReceive): void {
    const { collective, groupId, sender } = unpackTag(request.tag);
    const peer = collective
      ? this.teams.get(groupId)?.members.member(sender)
      : this.partnerAt(request.link)?.rank;
    const anyTag = unpackTag(request.mask).label === 0;
    const tag = anyTag ? undefined : programTag(request.tag);
    const span = this.log.begin('receive', 'receive', { peer, tag });
    this.receives.set(request, span);
    this.endWith(request, span);
  }

  matched(request: TagReceive, message: TagMessage): void {
    const span = this.receives.get(request);
    if (span === undefined) return;
    span.peer = this.partnerAt(message.connection.link)?.rank;
    span.bytes = message.length;
    span.message = this.arrivals.get(message);
    span.tag = programTag(message.tag);
  }

  private endWith(request: Request<unknown>, span: RecordedSpan): void {
    const requestSettled = (): void => {
      // Its call goes on waiting until the job is ended, and which rank dies first is chance.
      if (!PEER_GONE.includes(request.status)) this.log.end(span, request.error);
    };
    request.watcher = { requestSettled };
  }

  private partnerAt(link: Link | undefined): Partner | undefined {
    return this.partners.get(link?.peerId ?? '');
  }

  private messageNumber(from: number, to: number, worker: number, earlier: number): number {
    return ((earlier * 2 + worker) * this.ranks + from) * this.ranks + to + 1;
  }
}

function programTag(tag: Tag): number | undefined {
  const { collective, label } = unpackTag(tag);
  return collective ? undefined : label;
}
