import type { JobState, RankState, Wait } from './rank-state.js';

/** The ranks that have a frame on its way to or from them. */
export function ranksWithTraffic(job: JobState): Set<number> {
  const ranks = new Set<number>();
  for (const state of job) {
    for (const [key, [sent, received]] of Object.entries(state?.traffic ?? {})) {
      const [own, peer] = [state as RankState, job[Number(key)]];
      const [sentBack, arrived] = peer?.traffic[own.rank] ?? [0, 0];
      if (peer && (sent !== arrived || received !== sentBack)) ranks.add(own.rank).add(peer.rank);
    }
  }
  return ranks;
}

/**
 * The ranks that wait in vain: whoever could end one of their waits is one of them, or has
 * finalized. The states may be from different moments, since with no frame on its way among these
 * ranks nothing can have changed them.
 *
 * @param isIdle whether only a message could wake a waiting rank
 */
export function hopelessRanks(job: JobState, isIdle: (state: RankState) => boolean): RankState[] {
  const moving = ranksWithTraffic(job);
  const still = new Map<number, RankState>();
  for (const state of job) {
    if (state === undefined || moving.has(state.rank)) continue;
    const isOver = state.finalizing && !state.waits.some(({ cancellable }) => cancellable);
    if (isOver || (state.waits.length > 0 && isIdle(state))) still.set(state.rank, state);
  }
  const canEnd = ({ peer, among }: Wait): boolean => {
    if (peer !== undefined) return !still.has(peer);
    return among ? among.some((rank) => !still.has(rank)) : still.size < job.length;
  };
  for (let before = Infinity; still.size < before;) {
    before = still.size;
    for (const [rank, { waits }] of still) if (waits.some(canEnd)) still.delete(rank);
  }
  return [...still.values()].filter(({ waits }) => waits.length > 0);
}
