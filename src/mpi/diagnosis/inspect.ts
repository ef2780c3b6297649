import type { Execution } from '../../ucg/engine/execution.js';
import { CALL_NUMBERS, unpackTag } from '../../ucg/engine/tags.js';
import type { Team } from '../../ucg/engine/team.js';
import type { Link } from '../../transport/link.js';
import type { MessageWait } from '../mailbox.js';
import type { Runtime } from '../runtime.js';
import { lineIn, lineAt, type Stack } from './call-site.js';
import type { Mistake } from './mistake.js';
import {
  MOST_UNRECEIVED,
  type RankState,
  type UnreceivedMessage,
  type Wait,
} from './rank-state.js';

/** What only the owner of a rank's program can tell. */
export interface Program {
  readonly busy: boolean;
  /** Whether the program stands still until the call with these awaiters ends. */
  isHeldUpBy(awaiters: Stack): boolean;
}

/** A rank's workers are named after it, so each link's id starts with the peer's rank. */
function linksOf(runtime: Runtime): [Link, peer: number][] {
  return runtime.workers.flatMap(({ switchboard }) =>
    Array.from(switchboard.links, ([id, link]): [Link, number] => [link, parseInt(id)]),
  );
}

function trafficOf(runtime: Runtime): RankState['traffic'] {
  const traffic: Record<number, [number, number]> = {};
  for (const [link, peer] of linksOf(runtime)) {
    const [sent, received] = traffic[peer] ?? [0, 0];
    traffic[peer] = [sent + link.sent, received + link.received];
  }
  return traffic;
}

export function unreceivedAt(runtime: Runtime): UnreceivedMessage[] {
  const messages = runtime.workers.flatMap(({ tags }) => tags.unexpected.entries());
  return messages.slice(0, MOST_UNRECEIVED).flatMap(({ connection, tag, length }) => {
    const { collective, label } = unpackTag(tag);
    // The sender may have closed its link by now, but its worker's id starts with its rank.
    const src = Number.parseInt(connection.link.peerId ?? '');
    if (Number.isNaN(src)) return [];
    return { src, dst: runtime.bootstrap.rank, bytes: length, ...(!collective && { tag: label }) };
  });
}

function whoCanEnd({ members, id }: Team, peer: number | undefined): Partial<Wait> {
  if (peer !== undefined) return { peer: members.member(peer) };
  if (id === 0) return {};
  return { among: Array.from({ length: members.size }, (_, rank) => members.member(rank)) };
}

type LineFinder = (subject: object) => string | undefined;

function identify(
  runtime: Runtime,
  execution: Execution,
  lineOf: LineFinder,
): Omit<Wait, 'action'> {
  const { team, invocation, sequence } = execution;
  return {
    call: invocation.caller ?? invocation.call.collective,
    groupId: team.id,
    index: runtime.ledger.callOf({ groupId: team.id, label: sequence }),
    prepared: sequence < CALL_NUMBERS ? undefined : sequence - CALL_NUMBERS,
    line: lineOf(execution),
  };
}

function areAlike(a: MessageWait, b: MessageWait): boolean {
  const isSameCall = a.call.name === b.call.name && a.call.team === b.call.team;
  return (
    isSameCall &&
    a.action === b.action &&
    a.peer === b.peer &&
    a.tag === b.tag &&
    a.signal === b.signal
  );
}

function waitsOf(runtime: Runtime, lineOf: LineFinder): Wait[] {
  const waits: Wait[] = [];
  let last: MessageWait | undefined;
  for (const wait of runtime.messageWaits) {
    // A loop may leave a great many that differ in nothing, and one tells as much as all.
    if (last && areAlike(last, wait) && lineOf(last.request) === lineOf(wait.request)) continue;
    last = wait;
    const { call, action, peer, tag, request, signal } = wait;
    const cancellable = signal?.aborted === false || undefined;
    const about = { groupId: call.team.id, line: lineOf(request), ...whoCanEnd(call.team, peer) };
    waits.push({ call: call.name, action, tag, cancellable, ...about });
  }
  for (const execution of runtime.engine.waiting) {
    const { team, posted } = execution;
    const common = identify(runtime, execution, lineOf);
    for (const { transfer, request } of posted) {
      const action = transfer.kind.startsWith('send') ? 'send' : 'receive';
      if (!request.done) waits.push({ ...common, action, ...whoCanEnd(team, transfer.peer) });
    }
  }
  return waits;
}

function stateOf(runtime: Runtime, program: Program, lineOf: LineFinder): RankState {
  const waits = waitsOf(runtime, lineOf);
  const mayWake = runtime.computing > 0 || waits.some(({ cancellable }) => cancellable);
  return {
    rank: runtime.bootstrap.rank,
    finalizing: runtime.isFinalizing,
    busy: program.busy || runtime.isAboutToFail || mayWake,
    waits,
    traffic: trafficOf(runtime),
    checksum: runtime.ledger.checksum,
    unreceived: runtime.isFinalizing ? unreceivedAt(runtime) : [],
  };
}

/**
 * A missing await may be why the job is stuck. Until `finalize`, right programs too keep the
 * promises of sends and of pending calls, so only a result that lies unused is suspect.
 */
function suspectsAt(runtime: Runtime, pending: ReadonlyMap<unknown, unknown>): Mistake[] {
  return runtime.watch.unawaitedSoFar((call) =>
    runtime.isFinalizing
      ? call.name !== 'finalize'
      : !pending.has(call) && !/^s?send(Value)?$/.test(call.name),
  );
}

export async function inspect(
  runtime: Runtime,
  program: Program,
  detailed: boolean,
): Promise<RankState> {
  if (!detailed) return stateOf(runtime, program, () => undefined);
  const { engine, ledger } = runtime;
  await runtime.sleepers.rollCall();
  const sleepers = [...runtime.sleepers.all];
  // Of the sleepers that make up one call, only the outermost has the program among its awaiters.
  const lines = new Map<object | undefined, string | undefined>();
  for (const { call, awaiters } of sleepers) {
    lines.set(call, lines.get(call) ?? lineAt(call?.origin) ?? lineIn(awaiters));
  }
  const calls = new Map(sleepers.map(({ subject, call }) => [subject, call]));
  const lineOf: LineFinder = (subject) => calls.get(subject) && lines.get(calls.get(subject));
  // `finalize` is the one sleeper that belongs to no call.
  const line = lines.get(undefined);
  const running = Array.from(engine.waiting, (each) => identify(runtime, each, lineOf));
  const awaiting = sleepers.some(({ awaiters }) => awaiters && program.isHeldUpBy(awaiters));
  const unawaited = suspectsAt(runtime, lines);
  const details = { awaiting, line, running, unawaited, groups: ledger.records() };
  return { ...stateOf(runtime, program, lineOf), unreceived: unreceivedAt(runtime), details };
}
