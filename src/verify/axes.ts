import type { Algorithm } from '../ucg/algorithm.js';
import { COLLECTIVE_TRAITS } from '../ucg/collectives.js';
import { DISPLACEMENTS } from './blocks.js';
import { takesDisplacements } from './case.js';
import { chosen } from './layouts.js';
import type { Scope } from './scope.js';
import type { Trial } from './trial.js';

/** The values that one aspect of a trial can take, simplest first. */
export type Axis = readonly Partial<Trial>[];

/** Up to this many ranks, every site, size and root is tried at least once. */
export const ALL_VALUES = 16;
/** A prime, long enough to reach the code that an algorithm keeps for long messages. */
const LONG = 20_011;

function equalBlocks(count: number): Partial<Trial> {
  return { count, counts: undefined };
}

export function usualSizes({ collective }: Algorithm, ranks: number, scope: Scope): Axis {
  if (collective === 'barrier') return [{}];
  if (scope.count !== undefined) return [equalBlocks(scope.count)];
  if (!COLLECTIVE_TRAITS[collective].vector) {
    const counts = [1, 0, 2, ranks - 1, ranks, ranks + 1, 2 * ranks, 5 * ranks + 3];
    return [...new Set(counts)].map(equalBlocks);
  }
  if (scope.counts) return [{ counts: scope.counts }];
  const ragged = (countOf: (rank: number) => number): Partial<Trial> => ({
    count: undefined,
    counts: Array.from({ length: ranks }, (_, rank) => countOf(rank)),
  });
  return [
    ...[1, 0, ranks + 1].map(equalBlocks),
    ragged((rank) => rank + 1),
    ragged((rank) => 2 - (rank % 3)),
    ragged((rank) => (rank % 2) * 3),
    ragged((rank) => (rank === ranks - 1 ? 2 : 0)),
  ];
}

export function longSizes({ collective }: Algorithm, { count, counts }: Scope): Axis {
  const fixed = collective === 'barrier' || count !== undefined || counts !== undefined;
  return fixed ? [] : [equalBlocks(LONG)];
}

/** The aspects that no requirement can see. */
export function freeAxes({ collective, degrees }: Algorithm, ranks: number, scope: Scope): Axis[] {
  const axis = <Name extends keyof Trial>(name: Name, usual: readonly Scope[Name][]): Axis =>
    chosen(scope[name], usual).map((value) => ({ [name]: value }));
  const roots =
    ranks <= ALL_VALUES || scope.exhaustive
      ? Array.from({ length: ranks }, (_, root) => root)
      : [0, 1, 2, ranks / 3, ranks / 2, (2 * ranks) / 3, ranks - 2, ranks - 1].map(Math.floor);
  return [
    COLLECTIVE_TRAITS[collective].rooted && axis('root', roots),
    takesDisplacements(collective) && axis('displs', DISPLACEMENTS.slice(0, 4)),
    collective !== 'barrier' && collective !== 'bcast' && axis('inPlace', [false, true]),
    degrees.length > 0 && axis('degree', ['default', 2, 3, 5]),
  ].filter((each) => each !== false);
}
