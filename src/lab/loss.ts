/** How much slower than the best, as a fraction. On one rank, both may take no time. */
export function lossOf(timeUs: number, bestUs: number): number {
  return timeUs === bestUs ? 0 : timeUs / bestUs - 1;
}
