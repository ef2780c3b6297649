/** Gives the default export of a fresh copy of the answer's module. */
export type LoadAnswer = () => Promise<unknown>;

/** Says what it has shown to hold, or throws what is still wrong. */
export type Check = (load: LoadAnswer) => Promise<string>;

export function upTo(last: number, first = 1): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}
