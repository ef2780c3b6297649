import type { Layout } from '../topology.js';

const NEVER: [number, number] = [Infinity, Infinity];

/** UCG's `auto` bounds, in bytes, on the mean block size at which scatterv batches its sends. */
export function automaticBatchBounds({ nodes, ppn, evenNodes }: Layout): [number, number] {
  if (nodes === 1) return [8256, Infinity];
  if (!evenNodes) return NEVER;
  if (ppn === 1) return [4096, 65536];
  if (nodes <= 4) return [32768, Infinity];
  if (nodes <= 8) {
    if (ppn <= 4) return [16384, 32768];
    if (ppn <= 8) return [16384, 65536];
    return ppn <= 32 ? [16384, 16384] : [32768, Infinity];
  }
  return nodes <= 16 && ppn <= 4 ? [16384, 16384] : [32768, 131072];
}
