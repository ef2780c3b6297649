import type { Level } from '../../ucg/topology.js';

/** The greys of the drawings. `page/base.css` has the same ones for the rest of a page. */
export const INK = '#1b2430';
export const MUTED = '#566273';
export const RULE = '#c9d1db';
export const PANEL = '#f1f4f8';
export const PAPER = '#ffffff';
export const GREY = '#8793a3';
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

function blend(from: string, to: string, share: number): string {
  const channel = (colour: string, at: number): number => parseInt(colour.slice(at, at + 2), 16);
  const mixed = [1, 3, 5].map((at) => channel(from, at) * (1 - share) + channel(to, at) * share);
  return `#${mixed.map((value) => Math.round(value).toString(16).padStart(2, '0')).join('')}`;
}

const SHARES = Array.from({ length: 17 }, (_, step) => step / 16);
const PARTIAL_SHADES = SHARES.map((share) => blend('#e2dbf7', '#9682d8', share));

/** @param share of all contributions, from 0 to 1 */
export function partialShade(share: number): string {
  return PARTIAL_SHADES[Math.round(share * (SHARES.length - 1))];
}

/** Pale, so that the messages stand out. Each kind has its own place in a row, too. */
export const SPAN_COLOURS = {
  collective: '#b5d8ef',
  phase: '#dcecf8',
  send: '#f3d585',
  receive: '#e6c1d7',
  wait: '#e2e5ea',
} as const;

/** What a page in dark mode shows for each colour. A saved picture stays light, for print. */
export const IN_THE_DARK: Readonly<Record<string, string | undefined>> = {
  [INK]: '#e4e9f0',
  [MUTED]: '#a3afbf',
  [RULE]: '#3d4756',
  [PANEL]: '#1f2631',
  [PAPER]: '#14181f',
  [DANGER]: '#ff8095',
  [HUES.blue]: '#58aef0',
  [HUES.green]: '#2fc79b',
  [HUES.vermilion]: '#f5863a',
  [HUES.sky]: '#3585b5',
  [NODE_FILL]: '#252e3b',
  [SOCKET_FILL]: '#3e4c61',
  [STEP_FILL]: '#453c17',
  [WRONG_FILL]: '#4d1f28',
  [HIGHLIGHT]: '#b87a00',
  [FINAL]: '#c5b8fa',
  [SPAN_COLOURS.collective]: '#24506e',
  [SPAN_COLOURS.phase]: '#1f3547',
  [SPAN_COLOURS.send]: '#66501a',
  [SPAN_COLOURS.receive]: '#5f3550',
  [SPAN_COLOURS.wait]: '#272d37',
  ...Object.fromEntries(
    SHARES.map((share) => [partialShade(share), blend('#302b4a', '#64549f', share)]),
  ),
};
