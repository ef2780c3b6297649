import { hostname } from 'node:os';
import { Topology } from '../../ucg/topology.js';
import { superviseSelf } from '../diagnosis/own-supervisor.js';
import type { Bootstrap } from './bootstrap.js';

/** A job of one rank, which needs no socket. */
export const standalone: Bootstrap = {
  rank: 0,
  size: 1,
  env: { UCX_TLS: 'memory' },
  join: async (card) => ({
    cards: [card],
    topology: new Topology({ node: [hostname()], socket: [0] }),
  }),
  supervise: superviseSelf,
  finalize: async () => undefined,
  abort: (status) => process.exit(status),
};
