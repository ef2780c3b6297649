import type { Content } from '../dom.js';

/** Some browsers refuse more than ten changes of the URL a second. */
export const URL_DELAY_MS = 120;

/** One of the page's two halves, of which the URL chooses one. */
export interface Pane {
  readonly element: HTMLElement;
  /** Its part of the page's top line. */
  readonly menu: readonly Content[];
  /** Shows what the URL says. The pane is on the page by then. */
  readUrl(): void;
  /** Stops whatever is going on. */
  leave(): void;
}
