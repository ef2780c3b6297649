// What the page and the editor's Worker tell each other.
import type { Platform } from '../../sim/platform.js';
import type { Trace } from '../../trace/trace.js';
import type { Plot } from '../story/plot.js';
import type { Fields } from '../story/setup.js';

/** What stacks and reports call the code in the editor. */
export const MAIN_FILE = 'main.ts';

/** A setup's fields, of which a program's `ranks` may be a list, and how its computing counts. */
export type Settings = Fields & { readonly compute?: string };

export interface Request {
  readonly source: string;
  /** Where it stands among `files`, which it may import. */
  readonly path: string;
  readonly files: Readonly<Record<string, string>>;
  /** The lesson whose exercise it answers. */
  readonly lesson: number | undefined;
  readonly settings: Settings;
  readonly platforms: readonly Platform[];
}

export interface Notice {
  readonly kind: 'notice';
  readonly tone: 'right' | 'wrong' | 'warning' | 'plain';
  readonly text: string;
  readonly lines?: readonly number[];
  /** The settings that draw the case which it speaks of. */
  readonly shownBy?: Settings;
}

export interface Timing {
  readonly ranks: number;
  readonly timeUs: number;
  readonly waitingShare: number;
}

export type Report =
  | Notice
  /** The code has turned out to be one of these. A program then starts afresh, on every rank. */
  | { readonly kind: 'program' | 'algorithm' }
  | { readonly kind: 'output'; readonly text: string; readonly rank?: number }
  | { readonly kind: 'plot'; readonly plot: Plot; readonly fields: Fields }
  | { readonly kind: 'trace'; readonly trace: Trace }
  | { readonly kind: 'timings'; readonly timings: readonly Timing[]; readonly basis: string }
  | { readonly kind: 'done' };

export type Reporter = (report: Report) => void;
