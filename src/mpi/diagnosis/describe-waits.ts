import { describeMistakes } from './mistake.js';
import type { JobState, RankState, Wait } from './rank-state.js';
import {
  at,
  describeRanks,
  describeTurn,
  describeUnreceived,
  firstOf,
  onGroup,
  paragraph,
} from './words.js';

const LONGEST_CHAIN_SHOWN = 8;
const SEND_HINT =
  'A long message is not buffered: its send ends only once it is received. Use sendrecv, or start the receive first.';

const PREPARED_HINT =
  'Persistent collectives match in the order of preparing, so every rank must prepare the same ones.';

/** Goes from each rank to one that it waits for, until that leads no further or round a cycle. */
function chainFrom(start: number, job: JobState): number[] {
  const chain = new Set<number>();
  let rank: number | undefined = start;
  while (rank !== undefined && !chain.has(rank)) {
    chain.add(rank);
    rank = job[rank]?.waits[0]?.peer;
  }
  const ranks = [...chain];
  return rank === undefined ? ranks : [...ranks.slice(ranks.indexOf(rank)), rank];
}

function summarise(chain: readonly number[], job: JobState): string {
  const last = chain[chain.length - 1];
  if (chain.length === 2 && chain[0] === last) return `rank ${last} waits for itself`;
  if (chain.length > 1 && chain[0] === last) {
    const long = chain.length > LONGEST_CHAIN_SHOWN;
    const shown = long ? [...chain.slice(0, LONGEST_CHAIN_SHOWN - 1), '...', last] : chain;
    return `ranks wait for each other in a cycle: ${shown.join(' -> ')}`;
  }
  if (job[last]?.waits.length) return `rank ${last} waits for a message that no rank can send`;
  return `rank ${chain.at(-2)} waits for rank ${last}, which has finished`;
}

function describeCallOf(waits: readonly Wait[]): string {
  const [{ call, action, tag, groupId, index, prepared, line }] = waits;
  const peers = waits.flatMap(({ peer }) => peer ?? []);
  const whom = peers.length < waits.length ? 'any rank' : describeRanks(peers);
  const label = tag === undefined ? 'any tag' : `tag ${tag}`;
  const which = (index ?? prepared) === undefined ? label : describeTurn(index, prepared);
  const purpose = action === 'send' ? ' to receive' : '';
  return `${whom}${purpose} in ${call} (${which}${onGroup(groupId)})${at(line)}`;
}

/** One line for each call that the rank waits in. */
function describeRank({ rank, waits, finalizing }: RankState): string[] {
  const calls = new Map<string, Wait[]>();
  for (const wait of waits) {
    const key = JSON.stringify({ ...wait, peer: undefined, among: undefined });
    if (!calls.has(key)) calls.set(key, []);
    calls.get(key)?.push(wait);
  }
  const who = finalizing ? `rank ${rank} has finished, but still` : `rank ${rank}`;
  return [...calls.values()].map((each) => `${who} waits for ${describeCallOf(each)}`);
}

function describeOthers(job: JobState): string[] {
  const kinds: Record<string, (state: RankState | undefined) => unknown> = {
    'finished, and in finalize()': (state) => state?.finalizing && state.waits.length === 0,
    'running, in no call': (state) => state && !state.finalizing && state.waits.length === 0,
    'not answering, so probably computing': (state) => state === undefined,
  };
  return Object.entries(kinds).flatMap(([doing, fits]) => {
    const ranks = [...job.keys()].filter((rank) => fits(job[rank]));
    return ranks.length > 0 ? `${describeRanks(ranks)}: ${doing}` : [];
  });
}

/** @param foremost the ranks to put first, since only the first few are shown */
export function describeWaits(job: JobState, foremost: readonly number[] = []): string[] {
  const states = [...new Set([...foremost, ...job.keys()])].flatMap((rank) => job[rank] ?? []);
  const unreceived = states.flatMap((state) => state.unreceived);
  return [
    ...firstOf(states.flatMap(describeRank)),
    ...describeOthers(job),
    ...firstOf(describeMistakes(states.flatMap(({ details }) => details?.unawaited ?? []))),
    ...firstOf(unreceived.filter(({ tag }) => tag !== undefined).map(describeUnreceived)),
  ];
}

/** @param verdict what the headline calls it */
export function describeDeadlock(verdict: string, job: JobState, stuck: RankState[]): string {
  const chain = chainFrom(stuck[0].rank, job);
  const lines = describeWaits(job, chain);
  const isSending = (rank: number): boolean =>
    job[rank]?.waits.some(({ call }) => call === 'send' || call === 'sendValue') ?? false;
  const hint = chain.every(isSending) ? [SEND_HINT] : [];
  if (stuck.some(({ waits }) => waits.some(({ prepared }) => prepared !== undefined)))
    hint.push(PREPARED_HINT);
  return paragraph(`${verdict}: ${summarise(chain, job)}`, [...lines, ...hint]);
}
