import type { BaseContext } from '../collectives.js';
import type { Tree } from '../patterns/knomial-tree.js';
import type { Region } from '../region.js';
import { recv, reduce, send, type Steps } from '../steps.js';

/** Passes the root's `data` down the tree. */
export function* fanOut({ parent, children }: Tree, data: Region): Steps {
  if (parent !== undefined) yield recv(parent, data);
  if (children.length > 0) yield children.map((child) => send(child.rank, data));
}

/** Reduces everyone's `data` up the tree, into the root's. */
export function* fanIn(
  { parent, children }: Tree,
  data: Region,
  scratch: BaseContext['scratch'],
): Steps {
  // A fixed order, whichever child arrives first, makes float results repeat bit for bit.
  const arrivals = children
    .toSorted((a, b) => a.first - b.first)
    .map((child) => recv(child.rank, scratch(data.count)));
  if (arrivals.length > 0) yield arrivals;
  for (const { region } of arrivals) yield reduce(data, region, data);
  if (parent !== undefined) yield send(parent, data);
}
