import { BASIC_ID } from '../ucg/algorithm.js';

/** A simulated lead of less than this fraction says nothing about a real cluster. */
export const NEAR_TIE = 0.05;

/** The basic component may be the best, but no setting of a real library chooses it. */
export function isContender({ id }: { readonly id: number }): boolean {
  return id !== BASIC_ID;
}

export function winsClearly(timeUs: number, overUs: number): boolean {
  return timeUs * (1 + NEAR_TIE) < overUs;
}

/** The fastest of what runs and the contenders. On a tie it is what runs. */
export function bestOf<Timed extends { readonly timeUs: number }>(
  running: readonly Timed[],
  contenders: readonly Timed[],
): Timed {
  return [...running, ...contenders].reduce((best, each) =>
    each.timeUs < best.timeUs ? each : best,
  );
}
