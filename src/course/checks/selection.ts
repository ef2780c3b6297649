import { rankAlgorithms } from '../../lab/simulate.js';
import { situationIn } from '../../sim/scenario.js';
import type { PolicyFunction } from '../../ucg/selection/policy.js';
import { upTo, type LoadAnswer } from './check.js';
import { loadFunction } from './program-answer.js';

const CLUSTER = { collective: 'allreduce', nodes: 8, ppn: 4, platform: 'infiniband' } as const;
/** The powers of two from 4 bytes to 16 MiB, and the sizes halfway between them. */
const SIZES = [4, ...upTo(23, 3).flatMap((power) => [2 ** power, 1.5 * 2 ** power]), 2 ** 24];
const MOST_LOSS = 0.1;
const TIMES_ASKED = 20;

/** It must choose for itself, and alike on all ranks, or they cannot talk to each other. */
function checkChooses(policy: PolicyFunction, another: PolicyFunction): void {
  for (const bytes of SIZES) {
    const situation = situationIn({ ...CLUSTER, bytes });
    const answers = [another(situation), ...upTo(TIMES_ASKED).map(() => policy(situation))];
    if (!answers[0] && answers[0] !== 0) {
      throw new Error(
        `At ${bytes} bytes it leaves the choice to the default policy; name an algorithm.`,
      );
    }
    if (new Set(answers.map((answer) => JSON.stringify(answer))).size === 1) continue;
    throw new Error(`At ${bytes} bytes its answer varies, so the ranks would not choose alike.`);
  }
}

export async function checkSelection(load: LoadAnswer): Promise<string> {
  const policy = await loadFunction<PolicyFunction>(load);
  checkChooses(policy, await loadFunction(load));
  const misses = SIZES.flatMap((bytes) => {
    const { selected, ranking } = rankAlgorithms({ ...CLUSTER, bytes, policy, strict: true });
    const loss = selected.timeUs / ranking[0].timeUs - 1;
    return loss > MOST_LOSS ? [{ bytes, name: selected.name, percent: Math.ceil(100 * loss) }] : [];
  });
  if (misses.length === 0) return `It is within 10% of the fastest at all ${SIZES.length} sizes.`;

  const lines = misses.map(
    ({ bytes, name, percent }) => `At ${bytes} bytes, ${name} is ${percent}% behind the fastest.`,
  );
  const flags = `--nodes 8 --ppn 4 --platform infiniband --bytes ${misses[0].bytes}`;
  throw new Error(`${lines.join('\n')}\nHint: npx ucg sim allreduce ${flags}`);
}
