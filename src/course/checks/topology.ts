import { PRESETS, type Platform } from '../../sim/platform.js';
import { runRanks } from '../../testing/run-ranks.js';
import type { Algorithm } from '../../ucg/algorithm.js';
import {
  MOST_RANKS,
  provenAlgorithm,
  roundsOf,
  SIZES,
  uniformPlatform,
} from './algorithm-answer.js';
import { upTo, type LoadAnswer } from './check.js';

const HINT = "Hint: reduce to each node's leader, double among the leaders, then broadcast.";

const PLACEMENTS = {
  '4 nodes of 4 ranks, filled one by one': upTo(15, 0).map((rank) => rank >> 2),
  '4 nodes of 4 ranks, dealt their ranks in turn': upTo(15, 0).map((rank) => rank % 4),
  '4 nodes of 1, 2, 3 and 5 ranks': [3, 1, 2, 3, 0, 3, 2, 3, 1, 2, 3],
};
const ENOUGH_MESSAGES = 8;

const ONLY_THE_NETWORK_COSTS: Platform = {
  ...PRESETS.textbook,
  levels: { ...uniformPlatform(0, 1e9).levels, network: PRESETS.textbook.levels.network },
};

async function findWaste(
  algorithm: Algorithm,
  node: number[],
  bytes: number,
): Promise<string | undefined> {
  const options = { placement: { node }, algorithms: [algorithm], policy: () => algorithm.name };
  const { trace } = await runRanks({ ...options, strict: true }, (world) =>
    world.allreduce(new Int32Array(bytes / 4), new Int32Array(bytes / 4)),
  );
  const crossing = trace.messages.filter(({ src, dst }) => node[src] !== node[dst]);
  if (crossing.length > ENOUGH_MESSAGES) {
    return `${crossing.length} messages cross the network, and ${ENOUGH_MESSAGES} are enough`;
  }
  const users = new Set(crossing.flatMap(({ src, dst }) => [src, dst]));
  return users.size > 4 ? `${users.size} ranks use the network, and 4 are enough` : undefined;
}

export async function checkTopology(load: LoadAnswer): Promise<string> {
  const algorithm = await provenAlgorithm(load, 'allreduce');
  for (const bytes of SIZES) {
    for (const [where, node] of Object.entries(PLACEMENTS)) {
      const waste = await findWaste(algorithm, node, bytes);
      if (waste) throw new Error(`The result is right, but on ${where}, ${waste}.\n${HINT}`);
    }
    for (const nodes of [16, 13]) {
      const rounds = roundsOf(
        algorithm,
        { nodes, ppn: 3, bytes },
        { platform: ONLY_THE_NETWORK_COSTS },
      );
      const enough = 2 * Math.ceil(Math.log2(nodes));
      if (rounds <= enough) continue;
      throw new Error(
        `The result is right, but ${nodes} nodes take ${rounds} rounds on the network, where ${enough} are enough.\n${HINT}`,
      );
    }
  }
  return `It is right on 1 to ${MOST_RANKS} ranks, and one rank of each node uses the network.`;
}
