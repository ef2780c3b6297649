// This broadcast is right, but the root does all the work. Make it take ⌈log2(p)⌉ rounds.
//
//   npx ucg course check 2
import { defineAlgorithm, recv, send } from 'ucg-emu';

export default defineAlgorithm({
  collective: 'bcast',
  id: 100,
  name: 'my-tree',
  *steps({ group, data, root }) {
    // Positions count from the root, so the root's is 0.
    const position = (group.rank - root + group.size) % group.size;
    const rankAt = (other: number) => (other + root) % group.size;

    if (position > 0) yield recv(rankAt(0), data);
    else for (let other = 1; other < group.size; other++) yield send(rankAt(other), data);
  },
});
