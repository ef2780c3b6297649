import { builtInRegistry } from '../../../../ucg/registry.js';
import { messageOf } from '../../../../ucs/errors.js';
import type { Report, Request } from '../../../worker/protocol.js';
import { button, fill, html } from '../../dom.js';
import type { Go } from '../notices.js';
import type { PlaygroundData } from '../page-data.js';
import type { CodeBox } from './code-box.js';
import { Results } from './results.js';
import { runInSandbox } from './sandbox.js';

export type Kind = 'program' | 'algorithm';

/** The side of the editor with the lesson and the result, and the run that makes the result. */
export class Workbench {
  readonly element: HTMLElement;
  readonly stopButton = button('Stop', () => this.stop(), { disabled: '' });
  results: Results | undefined;
  private readonly lesson = html('article', { class: 'lesson' });
  private readonly result = html('div');
  private readonly status = html('span', { class: 'status muted', role: 'status' });
  private readonly tabs = [
    button('Lesson', () => this.turnTo(this.lesson)),
    button('Result', () => this.turnTo(this.result)),
  ];
  private readonly scroller = html('div', { class: 'scroller' }, this.lesson, this.result);
  private page: string | undefined;
  /** Where the reader was in the lesson, to come back to from a result or a picture. */
  private lessonTop = 0;
  private end: (() => void) | undefined;

  constructor(
    private readonly data: PlaygroundData,
    private readonly code: CodeBox,
    private readonly go: Go,
    private readonly onKind: (kind: Kind) => void,
  ) {
    const head = html('div', { class: 'tabs' }, this.tabs, this.status);
    this.element = html('section', { class: 'workbench' }, head, this.scroller);
    this.scroller.addEventListener('scroll', () => {
      if (!this.lesson.hidden) this.lessonTop = this.scroller.scrollTop;
    });
    addEventListener('resize', () => this.results?.resize());
  }

  /** @param page the lesson, which is the package's own HTML */
  open(page: string | undefined, note: HTMLElement, noteFirst: boolean): void {
    this.finish('');
    this.results = undefined;
    if (page !== this.page)
      [this.page, this.lessonTop, this.lesson.innerHTML] = [page, 0, page ?? ''];
    this.tabs[0].hidden = page === undefined;
    fill(this.result, note);
    this.turnTo(page === undefined || noteFirst ? this.result : this.lesson);
  }

  run(request: Omit<Request, 'files' | 'platforms'>): void {
    const { worker, course, platforms } = this.data;
    this.finish('Running…');
    const results = new Results({ registry: builtInRegistry, platforms }, this.code, this.go);
    this.results = results;
    fill(this.result, results.element);
    this.turnTo(this.result);
    this.stopButton.disabled = false;
    const take = (report: Report): void => {
      try {
        if (report.kind === 'done') return this.finish('Finished.');
        if (report.kind === 'program' || report.kind === 'algorithm') this.onKind(report.kind);
        results.take(report);
      } catch (error) {
        this.finish('Stopped.');
        results.notify({ tone: 'wrong', text: `The result cannot be shown: ${messageOf(error)}` });
      }
    };
    this.end = runInSandbox(worker, { ...request, files: course.files, platforms }, take);
  }

  stop(): void {
    if (this.end) this.finish('Stopped.');
    this.results?.pause();
  }

  outdate(): void {
    this.results?.outdate();
    if (this.results && !this.end) this.status.textContent = 'The code has changed since this run.';
  }

  private finish(status: string): void {
    this.end?.();
    this.end = undefined;
    if (status !== 'Finished.') this.results?.pause();
    this.stopButton.disabled = true;
    this.status.textContent = status;
  }

  private turnTo(shown: HTMLElement): void {
    [this.lesson, this.result].forEach((part, index) => {
      part.hidden = part !== shown;
      this.tabs[index].ariaCurrent = part === shown ? 'true' : null;
    });
    this.scroller.scrollTop = shown === this.lesson ? this.lessonTop : 0;
    if (shown === this.lesson) this.results?.pause();
    else this.results?.resize();
  }
}
