import { expect, test } from 'vitest';
import { defineAlgorithm, recursiveDoubling, recv, send } from '../../src/index.js';
import { builtInRegistry } from '../../src/ucg/registry.js';

const load = (lesson, file) => import(`../../examples/course/${lesson}/${file}.ts`);

test.each([
  ['1-deadlock', /3 ranks, 400000 bytes: deadlock.*0 -> 1 -> 2 -> 0/],
  ['2-trees', '8 ranks take 7 rounds'],
  ['3-doubling', "3 ranks, count 1: element 0 on rank 1 lacks rank 2's contribution"],
  ['4-ring', "2 ranks, count 1: element 0 on rank 0 lacks rank 1's contribution"],
  ['5-topology', '32 messages cross the network'],
  ['6-selection', /recursive-doubling is \d+% behind[^]*ucg sim/],
])('%s: the starter is told what is wrong, and the solution passes', async (lesson, complaint) => {
  const { check } = await load(lesson, 'check');
  await expect(check((await load(lesson, 'exercise')).default)).rejects.toThrow(complaint);
  await expect(check((await load(lesson, 'solution')).default)).resolves.toMatch(/\.$/);
});

const own = (collective, steps) => defineAlgorithm({ collective, id: 100, name: 'mine', steps });

test.each([
  ['1-deadlock', async () => undefined, 'incoming was not filled'],
  ['1-deadlock', async (_, outgoing, incoming) => incoming.set(outgoing), "'s data, not rank"],
  [
    '2-trees',
    own('bcast', function* ({ group: { rank, size }, root, data }) {
      if (rank !== root) yield recv((rank + size - 1) % size, data);
      if ((rank + 1) % size !== root) yield send((rank + 1) % size, data);
    }),
    '7 rounds',
  ],
  ['3-doubling', own('allreduce', builtInRegistry.get('allreduce', 'basic').steps), '12 messages'],
  [
    '4-ring',
    own('allreduce', ({ group, data, scratch }) => recursiveDoubling(group, data, scratch)),
    'a rank sends 4000',
  ],
])('%s: an answer that misses the point is refused', async (lesson, answer, complaint) => {
  await expect((await load(lesson, 'check')).check(answer)).rejects.toThrow(complaint);
});
