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

/** Two levels of switches: groups of nodes, each with one uplink to a core that is never full. */
export interface Switches {
  /** How many consecutive nodes are on a switch. */
  readonly nodes: number;
  /** The ratio of their bandwidth to the uplink's. */
  readonly taper: number;
  /** Added to the latency between nodes on different switches. */
  readonly latencyUs: number;
}

/** The costs of a cluster. Its shape, nodes and ranks, is given with each question. */
export interface Platform {
  readonly version: 1 | 2;
  readonly name?: string;
  readonly description?: string;
  readonly levels: Readonly<Record<Level, Link>>;
  /** How fast a rank reduces and copies. Left out, that work is free. */
  readonly reduceGBps?: number;
  readonly copyGBps?: number;
  /** Messages of this size or more wait for their receiver. Left out, none does. */
  readonly rendezvousBytes?: number;
  /** Whether a node's ranks share one network card. */
  readonly sharedCard: boolean;
  /** From version 2. Messages on one link take turns (`queue`, the default) or equal shares. */
  readonly sharing?: 'queue' | 'fair';
  /** From version 2. Left out, all nodes are on one switch. */
  readonly switches?: Switches;
}

const SHARED_MEMORY = {
  socket: { latencyUs: 0.15, overheadUs: 0.1, gapUs: 0.05, bandwidthGBps: 10 },
  node: { latencyUs: 0.45, overheadUs: 0.1, gapUs: 0.05, bandwidthGBps: 6 },
};

const INFINIBAND = {
  levels: {
    ...SHARED_MEMORY,
    network: { latencyUs: 1.1, overheadUs: 0.2, gapUs: 0.1, bandwidthGBps: 12 },
  },
  reduceGBps: 6,
  copyGBps: 12,
  rendezvousBytes: 16384,
  sharedCard: true,
} as const;

/** A port that rests for as long as a message flies is taken for α + nβ in all. */
const TEXTBOOK_LINK = { latencyUs: 10, overheadUs: 0, gapUs: 10, bandwidthGBps: 1 };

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
    ...INFINIBAND,
  },
  'fat-tree': {
    version: 2,
    name: 'fat-tree',
    description: 'Illustrative, not measured: 100 Gbit/s, 8 nodes on a switch, tapered 4 to 1.',
    ...INFINIBAND,
    sharing: 'fair',
    switches: { nodes: 8, taper: 4, latencyUs: 1 },
  },
  textbook: {
    version: 1,
    name: 'textbook',
    description: "The textbook's model: one send at a time, each 10 us and 1 ns a byte.",
    levels: { socket: TEXTBOOK_LINK, node: TEXTBOOK_LINK, network: TEXTBOOK_LINK },
    sharedCard: false,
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
  const remedy = didYouMean(platform, names, `the presets are ${names.join(', ')}`);
  throw new UsageError(`there is no preset platform ${JSON.stringify(platform)}; ${remedy}`);
}

export function transferUs(bytes: number, gigabytesPerSecond = Infinity): number {
  return bytes / (gigabytesPerSecond * 1000);
}

/** The textbook's α: an empty message, from one rank's call to the end of the other's. */
export function alphaUs({ latencyUs, overheadUs }: Link): number {
  return latencyUs + 2 * overheadUs;
}
