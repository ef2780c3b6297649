// The parameters of Open MPI's algorithms, with the defaults of its settings.
import type { Parameter } from '../parameters.js';

export const segmentBytes: Parameter = {
  default: 0,
  values: [8192, 65536],
  help: 'Bytes in a segment; 0 leaves the data whole.',
};

export const fanout: Parameter = {
  default: 4,
  values: [2, 8],
  min: 0,
  help: 'The number of chains, at most 32; 0 means 1.',
};

export const radix: Parameter = {
  default: 4,
  values: [2, 8],
  min: 2,
  help: 'The degree of the tree.',
};

export const maxRequests: Parameter = {
  default: 0,
  values: [4],
  help: 'The most sends in flight. With 0, a reduce has one and the others have no limit.',
};
