import type { BlockLayout, Call } from '../../ucg/call.js';
import { COLLECTIVE_TRAITS } from '../../ucg/collectives.js';
import type { Execution } from '../../ucg/engine/execution.js';
import { DEGREE_NAMES, mix } from '../../ucg/engine/stamp.js';
import { CALL_NUMBERS, type TagFields } from '../../ucg/engine/tags.js';
import type { Team } from '../../ucg/engine/team.js';
import type { Invocation } from '../../ucg/engine/workspace.js';
import type { Candidate } from '../../ucg/selection/selector.js';
import { lineAt, type Stack } from './call-site.js';
import { HISTORY_LENGTH, type CallRecord, type GroupRecord } from './rank-state.js';

/** Calls that the ranks must make in one order: a team's, or the starts of a persistent collective. */
export interface Account {
  readonly team: Team;
  /** Tells the team from any other that has had its id. */
  readonly serial: number;
  /** Which of the team's persistent collectives it is, from 0. */
  readonly prepared?: number;
  calls: number;
}

/** It keeps none of the call's buffers. */
interface Entry extends Omit<Invocation, 'input' | 'output'> {
  readonly account: Account;
  readonly first: number;
  repeats: number;
  readonly stamp: number;
  readonly choice: Candidate;
  readonly origin: Stack | undefined;
}

/** One rank's recent collective calls, and a checksum of them all. */
export class Ledger {
  /** Summed over the job's ranks it is 0, if they have all made the same calls. */
  checksum = 0;
  /** Of the teams that have not been freed, by id. */
  private readonly accounts = new Map<number, Account>();
  private readonly history: Entry[] = [];
  private nextOrigin: Stack | undefined = undefined;
  private nextAccount: Account | undefined = undefined;

  open(team: Team, serial: number): void {
    this.accounts.set(team.id, { team, serial, calls: 0 });
  }

  isOpen(id: number): boolean {
    return this.accounts.has(id);
  }

  /** The team's id may now be given to another. Its last calls stay in the history. */
  close(team: Team): void {
    this.accounts.delete(team.id);
  }

  accountOfPrepared(team: Team, prepared: number): Account {
    return { ...(this.accounts.get(team.id) as Account), prepared, calls: 0 };
  }

  /** Says where the next collective is called, and in which account it goes if not its team's. */
  expect(origin: Stack | undefined, account: Account | undefined): void {
    this.nextOrigin = origin;
    this.nextAccount = account;
  }

  note({ team, stamp, sequence, plan, invocation }: Execution): void {
    const account = this.nextAccount ?? (this.accounts.get(team.id) as Account);
    const first = account.calls++;
    const { rank, size } = team.members;
    const identity = mix(mix(stamp, team.id), first + sequence);
    this.checksum = (this.checksum + Math.imul(identity, rank === 0 ? size - 1 : -1)) | 0;

    const { call, choice } = plan;
    const { history } = this;
    const last = history.at(-1);
    if (
      last?.account === account &&
      last.stamp === stamp &&
      (last.call === call || haveSameCounts(last.call, call))
    ) {
      last.repeats++;
      return;
    }
    const { caller, type, reduction } = invocation;
    history.push({
      account,
      first,
      repeats: 1,
      stamp,
      call,
      caller,
      type,
      reduction,
      choice,
      origin: this.nextOrigin,
    });
    if (history.length > HISTORY_LENGTH) history.shift();
  }

  /** Which of its team's calls a message belongs to, from 0; undefined if it is none of them yet. */
  callOf({ groupId, label }: Pick<TagFields, 'groupId' | 'label'>): number | undefined {
    const account = this.accounts.get(groupId);
    if (account === undefined || label >= CALL_NUMBERS) return undefined;
    const age = (account.team.nextSequence - 1 - label) & (CALL_NUMBERS - 1);
    return age < Math.min(account.calls, CALL_NUMBERS / 2) ? account.calls - 1 - age : undefined;
  }

  records(): GroupRecord[] {
    const accounts = [...this.accounts.values(), ...this.history.map(({ account }) => account)];
    return Array.from(new Set(accounts), (account) => ({
      id: account.team.id,
      serial: account.serial,
      prepared: account.prepared,
      rank: account.team.members.rank,
      calls: account.calls,
      recent: this.history.filter((entry) => entry.account === account).map(recordOf),
    }));
  }
}

function isSameList(a: BlockLayout | undefined, b: BlockLayout | undefined): boolean {
  if (a === undefined || b === undefined) return a === b;
  for (let rank = 0; rank < a.counts.length; rank++) {
    if (a.counts[rank] !== b.counts[rank]) return false;
  }
  return true;
}

/** Compares what equal stamps leave open. */
function haveSameCounts(a: Call, b: Call): boolean {
  if (COLLECTIVE_TRAITS[a.collective].sized) return true;
  return (
    a.count === b.count && isSameList(a.blocks, b.blocks) && isSameList(a.sendBlocks, b.sendBlocks)
  );
}

function recordOf(entry: Entry): CallRecord {
  const { first, repeats, stamp, call, caller, type, reduction, choice, origin } = entry;
  const { name, commutative, width = 1 } = reduction ?? {};
  const elementsIn = (blocks?: BlockLayout): number[] | undefined =>
    blocks && Array.from(blocks.counts, (items) => items * width);
  const traits = `${commutative ? 'commutative' : 'not commutative'}, width ${width}`;
  return {
    first,
    repeats,
    stamp,
    name: caller ?? call.collective,
    collective: call.collective,
    type: type.name,
    count: call.count * width,
    counts: elementsIn(call.blocks),
    sendCounts: elementsIn(call.sendBlocks),
    operation: name === 'user-defined' ? `${name} (${traits})` : name,
    root: call.root,
    algorithm: `${choice.algorithm.id} (${choice.algorithm.name})`,
    chosenBy: choice.origin,
    degrees: DEGREE_NAMES.map((degree) => choice.tuning[degree]),
    line: lineAt(origin),
  };
}
