import type { BlockLayout, Call } from '../../ucg/call.js';
import { COLLECTIVE_TRAITS } from '../../ucg/collectives.js';
import type { Execution } from '../../ucg/engine/execution.js';
import { DEGREE_NAMES, mix } from '../../ucg/engine/stamp.js';
import { SEQUENCE_NUMBERS, type TagFields } from '../../ucg/engine/tags.js';
import { Team } from '../../ucg/engine/team.js';
import type { Invocation } from '../../ucg/engine/workspace.js';
import type { Candidate } from '../../ucg/selection/selector.js';
import { captureStack, lineIn, type Stack } from './call-site.js';
import { HISTORY_LENGTH, type CallRecord, type GroupRecord } from './rank-state.js';

const FRAMES = 12;

interface Account {
  readonly team: Team;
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
  /** Whether to note where each call is made, which takes longer than a small collective. */
  notesOrigins = false;
  private readonly accounts = new Map<number, Account>();
  private readonly history: Entry[] = [];

  open(team: Team): void {
    this.accounts.set(team.id, { team, calls: 0 });
  }

  /** The team's id may now be given to another. */
  forget(team: Team): void {
    this.accounts.delete(team.id);
  }

  note({ team, stamp, plan, invocation }: Execution): void {
    const account = this.accounts.get(team.id) as Account;
    const first = account.calls++;
    const { rank, size } = team.members;
    const share = Math.imul(mix(mix(stamp, team.id), first), rank === 0 ? size - 1 : -1);
    this.checksum = (this.checksum + share) | 0;

    const { call, caller, type, reduction } = invocation;
    const { history } = this;
    const last = history.at(-1);
    if (last?.account === account && last.stamp === stamp && haveSameCounts(last.call, call)) {
      last.repeats++;
      return;
    }
    const origin = this.notesOrigins ? captureStack(Team.prototype.start, FRAMES) : undefined;
    const { choice } = plan;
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
      origin,
    });
    if (history.length > HISTORY_LENGTH) history.shift();
  }

  /** Which of its team's calls a message belongs to, from 0; undefined if that has not started. */
  callOf({ groupId, label }: Pick<TagFields, 'groupId' | 'label'>): number | undefined {
    const account = this.accounts.get(groupId);
    if (account === undefined) return undefined;
    const age = (account.team.nextSequence - 1 - label) & (SEQUENCE_NUMBERS - 1);
    return age < Math.min(account.calls, SEQUENCE_NUMBERS / 2)
      ? account.calls - 1 - age
      : undefined;
  }

  lineOf({ team, sequence }: Execution): string | undefined {
    const index = this.callOf({ groupId: team.id, label: sequence });
    const isIt = ({ account, first }: Entry): boolean => account.team === team && first === index;
    return lineIn(this.history.findLast(isIt)?.origin);
  }

  records(): GroupRecord[] {
    return [...this.accounts.values()].map((account) => ({
      id: account.team.id,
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
    line: lineIn(origin),
  };
}
