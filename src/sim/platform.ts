import { UsageError } from '../ucs/errors.js';
import { didYouMean } from '../ucs/suggest.js';
import type { Level } from '../ucg/topology.js';

export const LEVELS: readonly Level[] = ['socket', 'node', 'network'];

/** The LogGP parameters of one level. */
export interface Link {
  /** L: how long a byte is in flight. */
  readonly latencyUs: number;
  /** o: processor time to send a message, and again to receive it. */
  readonly overheadUs: number;
  /** g: how long a port rests between two messages. */
  readonly gapUs: number;
  /** 1/G, in 10^9 bytes a second. */
  readonly bandwidthGBps: number;
}

/** The costs of a cluster. Its shape, nodes and ranks, is given with each question. */
export interface Platform {
  readonly version: 1;
  readonly name?: string;
  readonly description?: string;
  readonly levels: Readonly<Record<Level, Link>>;
  /** How fast a rank reduces and copies. Left out, that work is free. */
  readonly reduceGBps?: number;
  readonly copyGBps?: number;
  /** Messages of this size or more wait for their receiver. Left out, none does. */
  readonly rendezvousBytes?: number;
  /** Whether a node's ranks queue for one network card. */
  readonly sharedCard: boolean;
}

const SHARED_MEMORY = {
  socket: { latencyUs: 0.15, overheadUs: 0.1, gapUs: 0.05, bandwidthGBps: 10 },
  node: { latencyUs: 0.45, overheadUs: 0.1, gapUs: 0.05, bandwidthGBps: 6 },
};

export const PRESETS = {
  ethernet: {
    version: 1,
    name: 'ethernet',
    description: 'Illustrative, not measured: TCP over 25 Gbit/s Ethernet.',
    levels: {
      ...SHARED_MEMORY,
      network: { latencyUs: 12, overheadUs: 2, gapUs: 0.8, bandwidthGBps: 3 },
    },
    reduceGBps: 6,
    copyGBps: 12,
    rendezvousBytes: 262144,
    sharedCard: true,
  },
  infiniband: {
    version: 1,
    name: 'infiniband',
    description: 'Illustrative, not measured: a 100 Gbit/s InfiniBand-like network.',
    levels: {
      ...SHARED_MEMORY,
      network: { latencyUs: 1.1, overheadUs: 0.2, gapUs: 0.1, bandwidthGBps: 12 },
    },
    reduceGBps: 6,
    copyGBps: 12,
    rendezvousBytes: 16384,
    sharedCard: true,
  },
} as const satisfies Record<string, Platform>;

export type PresetName = keyof typeof PRESETS;
export const DEFAULT_PRESET: PresetName = 'ethernet';

export function findPreset(name: string): Platform | undefined {
  return Object.values(PRESETS).find((preset) => preset.name === name.toLowerCase());
}

export function platformOf(platform: Platform | PresetName = DEFAULT_PRESET): Platform {
  if (typeof platform !== 'string') return platform;
  const preset = findPreset(platform);
  if (preset) return preset;
  const names = Object.keys(PRESETS);
  const remedy = didYouMean(platform, names, `use ${names.join(' or ')}`);
  throw new UsageError(`there is no preset platform ${JSON.stringify(platform)}; ${remedy}`);
}

export function transferUs(bytes: number, gigabytesPerSecond = Infinity): number {
  return bytes / (gigabytesPerSecond * 1000);
}

/** The textbook's α: an empty message, from one rank's call to the end of the other's. */
export function alphaUs({ latencyUs, overheadUs }: Link): number {
  return latencyUs + 2 * overheadUs;
}
