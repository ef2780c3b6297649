import { COLLECTIVE_TRAITS } from '../../ucg/collectives.js';
import { aspectOf, blockBetween, describeCall, describeContrast } from './compare-calls.js';
import type { CallRecord, GroupRecord, JobState, RankState } from './rank-state.js';
import { at, describeRanks, describeTurn, onGroup, paragraph } from './words.js';

export interface Mismatch {
  readonly report: string;
  readonly ranks: readonly number[];
}

interface Member {
  readonly state: RankState;
  readonly group: GroupRecord;
}

/** What one rank did as one of a group's calls. With no `call`, it finalized instead. */
interface Witness extends Member {
  readonly call: CallRecord | undefined;
}

type Caller = Witness & { readonly call: CallRecord };

interface Quarrel {
  readonly pair: readonly [Witness, Witness];
  readonly aspect: string;
  readonly note?: string;
}

function groupsIn(job: JobState): Member[][] {
  const groups = new Map<string, Member[]>();
  for (const state of job) {
    for (const group of state?.details?.groups ?? []) {
      const key = `${group.serial} ${group.prepared}`;
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key)?.push({ state: state as RankState, group });
    }
  }
  return [...groups.values()];
}

/** Ranks can only begin to differ where one of them changes its call, so those are compared. */
function witnessesByCall(members: readonly Member[]): Map<number, Witness[]> {
  const changes = members.flatMap(({ group }) => [
    group.calls,
    ...group.recent.map(({ first }) => first),
  ]);
  const indices = [...new Set(changes)].sort((a, b) => a - b);
  const witnesses = new Map(indices.map((index): [number, Witness[]] => [index, []]));
  for (const member of members) {
    const { group, state } = member;
    let next = 0;
    for (const call of group.recent) {
      while (indices[next] < call.first) next++;
      while (indices[next] < call.first + call.repeats) {
        witnesses.get(indices[next++])?.push({ ...member, call });
      }
    }
    // While it has calls in flight, it may have more held back behind them.
    const hasLeft = state.finalizing && state.waits.length === 0;
    if (hasLeft) witnesses.get(group.calls)?.push({ ...member, call: undefined });
  }
  return witnesses;
}

function blocksQuarrel(sender: Caller, receiver: Caller): Quarrel | undefined {
  const [from, to] = [sender.group.rank, receiver.group.rank];
  const sent = blockBetween(sender.call, from, from, to);
  const expected = blockBetween(receiver.call, to, from, to);
  if (sender === receiver || sent === expected) return undefined;
  const note = `rank ${sender.state.rank} has ${sent} elements for rank ${receiver.state.rank}, which expects ${expected}`;
  return { pair: [sender, receiver], aspect: 'count', note };
}

function countsQuarrel(callers: readonly Caller[]): Quarrel | undefined {
  const { collective, root } = callers[0].call;
  const { vector, sized } = COLLECTIVE_TRAITS[collective];
  if (!vector || sized) return undefined;
  const roots = callers.filter(({ group }) => group.rank === root);
  for (const sender of collective === 'scatterv' ? roots : callers) {
    for (const receiver of collective === 'gatherv' ? roots : callers) {
      const quarrel = blocksQuarrel(sender, receiver);
      if (quarrel) return quarrel;
    }
  }
  return undefined;
}

function quarrelAmong(witnesses: readonly Witness[]): Quarrel | undefined {
  const [first] = witnesses;
  const other = witnesses.find(({ call }) => call?.stamp !== first.call?.stamp);
  if (other === undefined) return first?.call && countsQuarrel(witnesses as Caller[]);
  const aspect = first.call && other.call ? aspectOf(first.call, other.call) : 'collective';
  return { pair: [first, other], aspect };
}

function lineOf({ state, group, call }: Witness, index: number): string | undefined {
  if (call === undefined) return state.details?.line;
  const running = state.details?.running.find(
    (each) => each.groupId === group.id && each.index === index && group.prepared === undefined,
  );
  return running?.line ?? (index === call.first ? call.line : undefined);
}

function describeDeed({ call }: Witness): string {
  return call ? describeCall(call) : 'finalize()';
}

/** Some stamps leave the counts out, so equal stamps are not enough. */
function didTheSame(one: Witness, other: Witness): boolean {
  return one.call?.stamp === other.call?.stamp && describeDeed(one) === describeDeed(other);
}

function describe(quarrel: Quarrel, index: number, all: readonly Witness[]): Mismatch {
  const pair = quarrel.pair.toSorted((a, b) => a.state.rank - b.state.rank);
  const lines = pair.flatMap((witness, side) => {
    const { state, call } = witness;
    const other = pair[1 - side].call;
    const what = describeDeed(witness);
    const fellows = all.filter((each) => each !== witness && didTheSame(each, witness));
    const notes = call && other ? describeContrast(call, other) : [];
    if (fellows.length > 0 && quarrel.note === undefined) {
      notes.push(`so did ${describeRanks(fellows.map((each) => each.state.rank))}`);
    }
    return [`rank ${state.rank} called ${what}${at(lineOf(witness, index))}`, ...notes].join('; ');
  });
  const ranks = pair.map(({ state }) => state.rank);
  const { id, prepared } = pair[0].group;
  const where = describeTurn(index, prepared) + onGroup(id);
  const headline = `rank ${ranks[0]} and rank ${ranks[1]} disagree on the ${quarrel.aspect} in ${where}`;
  return { ranks, report: paragraph(headline, quarrel.note ? [...lines, quarrel.note] : lines) };
}

/** The earliest call that two ranks remember differently. */
export function findMismatch(job: JobState): Mismatch | undefined {
  for (const members of groupsIn(job)) {
    for (const [index, witnesses] of witnessesByCall(members)) {
      const quarrel = quarrelAmong(witnesses);
      if (quarrel) return describe(quarrel, index, witnesses);
    }
  }
  return undefined;
}
