import type { Algorithm } from '../../../ucg/algorithm.js';
import { html, type Content } from '../dom.js';
import { excerptsOf } from './excerpts.js';
import type { PageKit } from './load-kit.js';

const TOKEN =
  /(^\s*(?:\/\*|\*\/|\* ).*|\/\/.*)|('(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*")|\b(yield\*?|const|let|for|of|if|else|return|function|export|import|while)(?!\w)/;
const CLASSES = [undefined, 'comment', 'string', 'keyword'];

/** How much of the code before the marked line is in view, in pixels. */
const LEAD_IN = 90;

/** Whether a line has the sentence, perhaps as a template with values to fill in. */
function says(line: string, phase: string): boolean {
  const parts = /phase\(`(.*)`/.exec(line)?.[1].split(/\$\{.*?\}/);
  return parts ? parts.every((part) => phase.includes(part)) : line.includes(phase);
}

function coloured(line: string): Content[] {
  return line.split(TOKEN).map((text, index) => {
    const kind = CLASSES[index % CLASSES.length];
    return text && kind ? html('span', { class: kind }, text) : text;
  });
}

/** An algorithm's code and its building blocks, with the current phases' lines marked. */
export class SourcePanel {
  readonly element: HTMLElement;
  private readonly scroller = html('div', { class: 'scroller', tabindex: 0 });
  private marked: HTMLElement | undefined;
  private readonly lines: HTMLElement[] = [];

  constructor(algorithm: Algorithm, kit: PageKit) {
    const excerpts = excerptsOf(algorithm, kit.sources, kit.own.get(algorithm));
    const sections = excerpts.map(({ name, path, text }, index) => {
      const lines = text
        .trimEnd()
        .split(/\r?\n/)
        .map((line) => html('span', { class: 'line' }, coloured(`${line}\n`)));
      this.lines.push(...lines);
      const open = index === 0 || /\b(yield|phase)\b/.test(text) ? '' : undefined;
      const place = name !== path && html('span', { class: 'muted' }, ` ${path}`);
      const code = html('pre', {}, html('code', {}, lines));
      return html('details', { open }, html('summary', {}, name, place), code);
    });
    this.scroller.append(...sections);
    const title = html('figcaption', {}, html('h3', {}, `Source of ${algorithm.name}`));
    this.element = html('figure', { class: 'source' }, title, this.scroller);
  }

  /** A new phase also scrolls to its line, and otherwise the reader's place is kept. */
  mark(phases: readonly string[]): void {
    const current = this.lines.filter((line) =>
      phases.some((phase) => says(line.textContent, phase)),
    );
    for (const line of this.lines) line.classList.toggle('current', current.includes(line));
    if (current[0] === this.marked) return;
    this.marked = current[0];
    this.scroller.scrollTop = this.marked ? this.marked.offsetTop - LEAD_IN : 0;
  }
}
