// How a program's time falls as it gets more ranks.

interface Timed {
  readonly ranks: number;
  readonly timeUs: number;
}

/** Both are against the run with the fewest ranks, and null where either run took no time. */
export interface Scaling {
  readonly speedUp: number | null;
  readonly efficiency: number | null;
}

export function baseOf<Run extends Timed>(runs: readonly Run[]): Run {
  return runs.reduce((fewest, run) => (run.ranks < fewest.ranks ? run : fewest));
}

export function scalingOf<Run extends Timed>(runs: readonly Run[]): (Run & Scaling)[] {
  const base = baseOf(runs);
  return runs.map((run) => {
    const speedUp = base.timeUs > 0 && run.timeUs > 0 ? base.timeUs / run.timeUs : null;
    return { ...run, speedUp, efficiency: speedUp && (speedUp * base.ranks) / run.ranks };
  });
}
