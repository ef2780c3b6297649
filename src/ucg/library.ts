import { UsageError } from '../ucs/errors.js';
import type { Algorithm } from './algorithm.js';
import { BUILT_IN_ALGORITHMS } from './algorithms/index.js';
import { OMPI_ALGORITHMS } from './algorithms/ompi.js';

export const LIBRARIES = ['ucg', 'ompi'] as const;

/** A set of algorithms with a default policy: Hyper MPI's UCG, or Open MPI's tuned component. */
export type Library = (typeof LIBRARIES)[number];
export type LibraryChoice = Library | 'all';

export const LIBRARY_TITLES: Readonly<Record<Library, string>> = { ucg: 'UCG', ompi: 'Open MPI' };

/** Undefined for a user's own algorithm. The basic ones are listed with UCG's. */
export function libraryOf(algorithm: Algorithm): Library | undefined {
  if (OMPI_ALGORITHMS.has(algorithm)) return 'ompi';
  return BUILT_IN_ALGORITHMS.includes(algorithm) ? 'ucg' : undefined;
}

export function parseLibrary(text: string): LibraryChoice {
  const choice = [...LIBRARIES, 'all' as const].find((each) => each === String(text).toLowerCase());
  if (choice) return choice;
  throw new UsageError(`unknown library ${JSON.stringify(text)}; use ucg, ompi or all`);
}
