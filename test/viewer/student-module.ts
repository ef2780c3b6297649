export const MARKUP = '</script><img src=x onerror=alert(1)>';

/** A module with three wrong algorithms. The first is right for a power of two. */
export const STUDENT_MODULE = `
import { defineAlgorithm, neighbors, phase, recv, reduce, send } from 'ucg-emu';

export const butterfly = defineAlgorithm({
  collective: 'allreduce', id: 100, name: 'butterfly',
  *steps({ group, data, scratch }) {
    const incoming = scratch(data.count);
    for (let distance: number = 1; distance < group.size; distance *= 2) {
      const peer = group.rank ^ distance;
      if (peer >= group.size) continue;
      yield [send(peer, data), recv(peer, incoming)];
      yield peer < group.rank ? reduce(incoming, data) : reduce(data, incoming, data);
    }
  },
});

export const sendFirst = defineAlgorithm({
  collective: 'allreduce', id: 101, name: 'send-first',
  *steps({ group, data, scratch }) {
    yield send(neighbors(group).right, data);
    yield recv(neighbors(group).left, scratch(data.count));
  },
});

export const marked = defineAlgorithm({
  collective: 'bcast', id: 100, name: '${MARKUP}',
  *steps({ group, data }) {
    yield phase('<!-- <script> \\u001b[2J');
    if (group.rank < 2) yield group.rank === 0 ? send(1, data) : recv(0, data);
    if (group.rank === 1) throw new Error('${MARKUP}');
  },
});
`;
