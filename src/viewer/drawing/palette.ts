import type { Level } from '../../ucg/topology.js';

/** The greys of the drawings. `page/base.css` has the same ones for the rest of a page. */
export const INK = '#1b2430';
export const MUTED = '#566273';
export const RULE = '#c9d1db';
export const PANEL = '#f1f4f8';
export const PAPER = '#ffffff';
export const DANGER = '#b3122f';

/** Okabe and Ito's colours, which stay distinct with each common kind of colour blindness. */
export const HUES = {
  blue: '#0072b2',
  orange: '#e69f00',
  green: '#009e73',
  purple: '#cc79a7',
  sky: '#56b4e9',
  vermilion: '#d55e00',
  yellow: '#f0e442',
} as const;

export interface LevelStyle {
  readonly label: string;
  readonly colour: string;
  /** Lengths of dash and gap, so that colour is never the only cue. Empty is a solid line. */
  readonly dashes: readonly number[];
}

export const LEVEL_STYLES: Readonly<Record<Level, LevelStyle>> = {
  socket: { label: 'within a socket', colour: HUES.green, dashes: [2, 3] },
  node: { label: 'within a node', colour: HUES.blue, dashes: [7, 3] },
  network: { label: 'over the network', colour: HUES.vermilion, dashes: [] },
};

export const FONT = 'system-ui, "Segoe UI", Helvetica, Arial, sans-serif';

export const NODE_FILL = '#e4e9f0';
export const SOCKET_FILL = '#bcc8d7';
export const STEP_FILL = '#fff3c4';
export const WRONG_FILL = '#fde3e7';
export const HIGHLIGHT = '#ffb000';

/** Blocks darken as they fill, so they read in any colour vision, and in grey. */
export const FINAL = '#3f2d87';

/** @param share of all contributions, from 0 to 1 */
export function partialShade(share: number): string {
  const [few, many] = [
    [0xe2, 0xdb, 0xf7],
    [0x96, 0x82, 0xd8],
  ];
  const mixed = few.map((low, channel) => Math.round(low + (many[channel] - low) * share));
  return `#${mixed.map((value) => value.toString(16)).join('')}`;
}
