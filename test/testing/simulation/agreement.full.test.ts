import { expect, test } from 'vitest';
import { doubleBinaryTree } from '../../../examples/algorithms/double-binary-tree.js';
import { swing } from '../../../examples/algorithms/swing.js';
import { windowedChain } from '../../../examples/algorithms/windowed-chain.js';
import { rankAlgorithms } from '../../../src/lab/index.js';
import { CALL_NAMES } from '../../../src/ucg/collectives.js';
import { bothTimes } from './agreement.js';

const algorithms = [doubleBinaryTree, swing, windowedChain];

const CASES = [
  { platform: 'ethernet', nodes: 4, ppn: 4, bytes: 1024 },
  { platform: 'ethernet', nodes: 3, ppn: 2, bytes: 512 * 1024 },
  { platform: 'infiniband', nodes: 4, ppn: 2, bytes: 64 * 1024 },
  { platform: 'fat-tree', nodes: 18, ppn: 1, bytes: 32 * 1024 },
  { platform: 'textbook', nodes: 7, ppn: 1, bytes: 4096 },
  { platform: 'ethernet', nodes: 1, ppn: 1, bytes: 4096 },
];

test.for(CALL_NAMES)(
  'every algorithm of %s takes the time that the simulator gives',
  async (collective) => {
    for (const each of CASES) {
      const query = { ...each, collective, algorithms };
      const { ranking } = rankAlgorithms({ ...query, library: 'all' });
      expect(ranking.length).toBeGreaterThan(0);
      for (const { name } of ranking) {
        const { timeUs, messages, predicted } = await bothTimes({ ...query, algorithm: name });
        const what = `${name} on ${JSON.stringify(each)}`;
        expect.soft(messages, what).toBe(predicted.messages);
        expect.soft(timeUs, what).toBeCloseTo(predicted.timeUs, 6);
      }
    }
  },
);
