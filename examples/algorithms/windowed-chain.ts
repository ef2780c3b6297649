import { defineAlgorithm, evenBlocks, neighbors, recv, send, start, wait } from 'ucg-emu';

/**
 * Windowed chain broadcast: the data is cut into k segments, which follow each other down a chain
 * of the ranks. A rank keeps up to `window` receives and as many sends in flight, so it takes in
 * one segment while it passes on another.
 * Cost: (p - 2 + k)·(α + n/k·β), which nears n·β however many ranks there are.
 */
export const windowedChain = defineAlgorithm({
  collective: 'bcast',
  id: 100,
  name: 'windowed-chain',
  parameters: {
    segmentBytes: { default: 65536, values: [8192, 65536, 524288] },
    window: { default: 4, values: [1, 2, 4] },
  },
  *steps({ group, root, data, elementSize, parameters: { segmentBytes, window } }) {
    const { left, right } = neighbors(group);
    const perSegment = Math.ceil(segmentBytes / elementSize);
    const count = Math.ceil(data.count / perSegment);
    const segment = evenBlocks(data, count);
    const segments = Array.from({ length: count }, (_, index) => segment(index));
    const receives = group.rank === root ? [] : segments.map((each) => recv(left, each));
    const sends = right === root ? [] : segments.map((each) => send(right, each));

    yield start(...receives.slice(0, window));
    for (let index = 0; index < count; index++) {
      if (receives[index]) yield wait(receives[index]);
      if (receives[index + window]) yield start(receives[index + window]);
      if (sends[index - window]) yield wait(sends[index - window]);
      if (sends[index]) yield start(sends[index]);
    }
    // The end of the steps waits for the last sends.
  },
});
