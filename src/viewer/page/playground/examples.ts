import type { Fields } from '../../story/setup.js';

export interface Example {
  readonly title: string;
  readonly fields: Fields;
}

const TWO_NODES = { collective: 'allreduce', ranks: '8', nodes: '2', sockets: '1', bytes: '1m' };

/** Setups that each make a point. The first is where the page opens. */
export const EXAMPLES: readonly Example[] = [
  { title: 'Ring', fields: { ...TWO_NODES, algorithm: 'ring' } },
  {
    title: 'Ring beside recursive doubling',
    fields: { ...TWO_NODES, algorithm: 'ring', versus: 'recursive-doubling' },
  },
  {
    title: 'What node-aware saves',
    fields: {
      collective: 'allreduce',
      algorithm: 'node-doubling-binomial',
      versus: 'recursive-doubling',
      ranks: '16',
      nodes: '4',
      bytes: '64k',
    },
  },
  {
    title: 'Broadcast trees',
    fields: {
      collective: 'bcast',
      algorithm: 'binomial',
      versus: 'basic',
      ranks: '8',
      nodes: '8',
      bytes: '1k',
      platform: 'textbook',
    },
  },
  {
    title: 'An odd rank count',
    fields: {
      collective: 'allreduce',
      algorithm: 'recursive-doubling',
      ranks: '13',
      sockets: '1',
      bytes: '1k',
    },
  },
];
