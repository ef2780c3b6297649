import { rankAlgorithms, type PolicyFunction } from 'ucg-emu/lab';

const CLUSTER = { nodes: 8, ppn: 4, platform: 'infiniband' } as const;
const SIZES = Array.from({ length: 12 }, (_, power) => 4 * 4 ** power);

export async function check(policy: PolicyFunction): Promise<string> {
  const misses = SIZES.flatMap((bytes) => {
    const call = { collective: 'allreduce', bytes } as const;
    const { selected, ranking } = rankAlgorithms({ ...call, ...CLUSTER, policy });
    const loss = selected.timeUs / ranking[0].timeUs - 1;
    return loss > 0.1 ? [{ bytes, name: selected.name, percent: Math.ceil(100 * loss) }] : [];
  });
  if (misses.length === 0) return `It is within 10% of the fastest at all ${SIZES.length} sizes.`;

  const lines = misses.map(
    ({ bytes, name, percent }) => `At ${bytes} bytes, ${name} is ${percent}% behind the fastest.`,
  );
  const flags = `--nodes 8 --ppn 4 --platform infiniband --bytes ${misses[0].bytes}`;
  throw new Error(`${lines.join('\n')}\nHint: npx ucg sim allreduce ${flags}`);
}
