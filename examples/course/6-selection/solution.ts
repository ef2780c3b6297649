import type { Situation } from 'ucg-emu';

export default function choose({ collective, bytes }: Situation): string | undefined {
  if (collective !== 'allreduce') return undefined;
  if (bytes < 1024) return 'recursive-doubling';
  return bytes < 65536 ? 'node-rabenseifner' : 'rabenseifner';
}
