// Write the allreduce policy for 8 nodes of 4 ranks on the `infiniband` platform. At 44 sizes from
// 4 bytes to 16 MiB, it must name an algorithm that can run, and is within 10% of the fastest.
//
//   npx ucg course check 6
import type { Situation } from 'ucg-emu';

/** Gives an algorithm's name, or undefined to leave the choice to the default policy. */
export default function choose({ collective, bytes }: Situation): string | undefined {
  if (collective !== 'allreduce') return undefined;
  return bytes < 65536 ? 'recursive-doubling' : 'ring';
}
