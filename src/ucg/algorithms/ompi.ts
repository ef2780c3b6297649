import type { Algorithm } from '../algorithm.js';
import type { CallName } from '../collectives.js';

/** Each call's algorithms in Open MPI's order: its id is the place here, counted from 1. */
export const TUNED: { readonly [Name in CallName]?: readonly Algorithm[] } = {};

export const OMPI_ALGORITHMS: ReadonlySet<Algorithm> = new Set(Object.values(TUNED).flat());
