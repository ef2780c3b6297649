import type { Link } from '../transport/link.js';
import { describeAlgorithm } from '../ucg/algorithm.js';
import { messageBytes } from '../ucg/call.js';
import type { CollectiveObserver } from '../ucg/engine/engine.js';
import type { Execution } from '../ucg/engine/execution.js';
import { senderOf, unpackTag } from '../ucg/engine/tags.js';
import type { Team } from '../ucg/engine/team.js';
import { isBatch, type Step } from '../ucg/steps.js';
import type { Endpoint } from '../ucp/endpoint.js';
import type { SendRequest } from '../ucp/wire/send-request.js';
import type { Request } from '../ucp/request.js';
import type { TagObserver } from '../ucp/tag/tag-matcher.js';
import type { TagMessage } from '../ucp/tag/tag-message.js';
import type { TagReceive } from '../ucp/tag/tag-receive.js';
import type { Tag } from '../ucp/tag/tag.js';
import { Status } from '../ucs/status.js';
import type { Runtime } from './runtime.js';
import type { SpanLog } from '../trace/span-log.js';
import type { RecordedSpan } from '../trace/span.js';

const PEER_GONE: readonly Status[] = [Status.ENDPOINT_TIMEOUT, Status.CONNECTION_RESET];

/** Records a rank's collectives, messages and waits from now on. */
export function recordSpans(runtime: Runtime, log: SpanLog): void {
  const collectives = new CollectiveRecorder(log);
  runtime.engine.observers.push(collectives);
  const messages = new MessageRecorder(log, runtime.bootstrap.size, collectives.teams);
  for (const { tags } of runtime.workers) {
    tags.observers.push(messages);
    // A quicker rank may have sent these while this one was still joining.
    for (const early of tags.unexpected.entries()) messages.arriving(early);
  }
  runtime.onWait = (name) => {
    // A rank that computes is not waiting.
    if (name === 'compute') return () => undefined;
    const span = log.begin('wait', name);
    return () => log.end(span);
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

/** A rank's workers are named after it, so the id of each starts with its rank. */
function rankAt(link: Link | undefined): number | undefined {
  const rank = Number.parseInt(link?.peerId ?? '');
  return Number.isNaN(rank) ? undefined : rank;
}

/**
 * A pair's point-to-point messages stay in order, and so do its collectives'. Both ends can
 * therefore number them alike without a word.
 */
class MessageRecorder implements TagObserver {
  private readonly sent = new Map<number, number>();
  private readonly arrived = new Map<number, number>();
  private readonly arrivals = new WeakMap<TagMessage, number>();
  private readonly receives = new WeakMap<TagReceive, RecordedSpan>();

  constructor(
    private readonly log: SpanLog,
    private readonly ranks: number,
    private readonly teams: ReadonlyMap<number, Team>,
  ) {}

  sending(endpoint: Endpoint, tag: Tag, request: SendRequest): void {
    const peer = rankAt(endpoint.connection.link);
    if (peer === undefined) return;
    const message = this.nextNumber(this.sent, this.log.rank, peer, tag);
    const details = { peer, bytes: request.data.length, message, tag: programTag(tag) };
    this.endWith(request, this.log.begin('send', 'send', details));
  }

  arriving(message: TagMessage): void {
    const peer = rankAt(message.connection.link);
    if (peer === undefined) return;
    this.arrivals.set(message, this.nextNumber(this.arrived, peer, this.log.rank, message.tag));
  }

  receiving(request: TagReceive): void {
    const { collective, groupId, sender } = unpackTag(request.tag);
    const members = collective ? this.teams.get(groupId)?.members : undefined;
    const peer = members?.member(senderOf(sender, members.size)) ?? rankAt(request.link);
    const anyTag = unpackTag(request.mask).label === 0;
    const tag = anyTag ? undefined : programTag(request.tag);
    const span = this.log.begin('receive', 'receive', { peer, tag });
    this.receives.set(request, span);
    this.endWith(request, span);
  }

  matched(request: TagReceive, message: TagMessage): void {
    const span = this.receives.get(request);
    if (span === undefined) return;
    span.peer = rankAt(message.connection.link);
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

  private nextNumber(counts: Map<number, number>, from: number, to: number, tag: Tag): number {
    const { ranks } = this;
    const stream = (Number(unpackTag(tag).collective) * ranks + from) * ranks + to;
    const earlier = counts.get(stream) ?? 0;
    counts.set(stream, earlier + 1);
    return earlier * 2 * ranks * ranks + stream + 1;
  }
}

function programTag(tag: Tag): number | undefined {
  const { collective, label } = unpackTag(tag);
  return collective ? undefined : label;
}
