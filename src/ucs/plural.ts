/** The form of a regular noun that goes with a count. */
export function nounFor(count: number, noun: string): string {
  return count === 1 ? noun : `${noun}s`;
}

/** Such as `1 node` or `3 nodes`. */
export function counted(count: number, noun: string): string {
  return `${count} ${nounFor(count, noun)}`;
}
