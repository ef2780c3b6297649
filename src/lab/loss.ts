/** How much slower than the best, as a fraction. On one rank, both may take no time. */
export function lossOf(timeUs: number, bestUs: number): number {
  return timeUs === bestUs ? 0 : timeUs / bestUs - 1;
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
