import type { Algorithm } from '../../../ucg/algorithm.js';
import { html, type Content } from '../dom.js';
import { excerptsOf } from './excerpts.js';
import type { PageKit } from './load-kit.js';

const TOKEN =
  /(^\s*(?:\/\*|\*\/|\* ).*|\/\/.*)|('(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*")|\b(yield\*?|const|let|for|of|if|else|return|function|export|import|while)(?!\w)/;
const CLASSES = [undefined, 'comment', 'string', 'keyword'];

function coloured(line: string): Content[] {
  return line.split(TOKEN).map((text, index) => {
    const kind = CLASSES[index % CLASSES.length];
    return text && kind ? html('span', { class: kind }, text) : text;
  });
}

/** An algorithm's code and its building blocks, with the current phases' lines marked. */
export class SourcePanel {
  readonly element: HTMLElement;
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
    const title = html('h2', {}, `Source of ${algorithm.name}`);
    this.element = html('section', { class: 'source' }, title, sections);
  }

  mark(phases: readonly string[]): void {
    for (const line of this.lines) {
      line.classList.toggle(
        'current',
        phases.some((phase) => line.textContent.includes(phase)),
      );
    }
  }
}
