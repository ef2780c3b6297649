import { defineAlgorithm, recv, send } from 'ucg-emu';

export default defineAlgorithm({
  collective: 'bcast',
  id: 100,
  name: 'my-tree',
  *steps({ group: { rank, size }, data, root }) {
    const position = (rank - root + size) % size;
    for (let informed = 1; informed < size; informed *= 2) {
      if (position < informed) {
        if (position + informed < size) yield send((rank + informed) % size, data);
      } else if (position < 2 * informed) {
        yield recv((rank - informed + size) % size, data);
      }
    }
  },
});
