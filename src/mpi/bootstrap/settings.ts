import { durationType, textType } from '../../ucs/settings.js';

export const bootstrapSettings = {
  rendezvous: {
    name: 'UCG_RENDEZVOUS',
    type: textType,
    default: '',
    help: "Where ranks that mpirun or srun started meet: HOST:PORT on rank 0's node, or a path in a folder that all nodes share.",
  },
  timeout: {
    name: 'UCG_INIT_TIMEOUT',
    type: durationType,
    default: '60s',
    help: 'How long init() waits for the other ranks under mpiexec, mpirun or srun.',
  },
};
