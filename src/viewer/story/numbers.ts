// Real numbers for the cells. They are worked out from the symbols, with a sum as the operation.
import { ranksIn, type Value } from '../../verify/value.js';
import { COLLECTIVE_TRAITS, type Collective } from '../../ucg/collectives.js';
import { scramble } from '../../ucs/scramble.js';
import type { Block } from './blocks.js';
import type { Story } from './story.js';

/**
 * An element of a rank's made-up data: a digit where it is added up, so that the sum can be checked
 * by eye, and otherwise a number that tells the blocks apart.
 *
 * @param addressee the rank that a scatter's or an alltoall's block is for
 */
export function givenNumber(
  collective: Collective,
  rank: number,
  element: number,
  addressee: number = 0,
): number {
  if (COLLECTIVE_TRAITS[collective].reduces) {
    return 1 + (scramble(scramble(rank + 1) + element) % 9);
  }
  return 10 + ((11 * rank + 31 * addressee + element) % 89);
}

/** A barrier has no data. */
export function showsNumbers({ scene: { setup } }: Story): boolean {
  return setup.cells === 'numbers' && setup.collective !== 'barrier';
}

/** The first numbers of a block, up to `most`. A sum of unlike elements has none. */
export function numbersIn(collective: Collective, block: Block, most: number): number[] {
  const { value, element, from, to } = block;
  if (value === undefined || value.flaw?.kind === 'misplaced-element') return [];
  const terms = [...timesCounted(value)];
  return Array.from({ length: Math.min(most, to - from) }, (_, index) =>
    terms.reduce(
      (sum, [rank, times]) =>
        sum + times * givenNumber(collective, rank, element + index, value.addressee),
      0,
    ),
  );
}

/** How often each rank's contribution is in a value: once, unless the algorithm is wrong. */
function timesCounted(
  value: Value,
  known = new Map<Value, Map<number, number>>(),
): Map<number, number> {
  if (!value.flaw || !value.operands) return new Map(ranksIn(value.ranks).map((rank) => [rank, 1]));
  let counts = known.get(value);
  if (counts === undefined) {
    known.set(value, (counts = new Map()));
    for (const [rank, times] of value.operands.flatMap((each) => [...timesCounted(each, known)])) {
      counts.set(rank, (counts.get(rank) ?? 0) + times);
    }
  }
  return counts;
}
