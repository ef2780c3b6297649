import { Scene } from '../../../story/scene.js';
import { readSetup, type Fields, type Kit } from '../../../story/setup.js';
import type { Plot } from '../../../story/plot.js';
import type { Notice, Report } from '../../../worker/protocol.js';
import { button, fill, html } from '../../dom.js';
import type { Go } from '../notices.js';
import { Animation } from './animation.js';
import type { CodeBox, Mark } from './code-box.js';
import { timingsTable, traceView } from './program-views.js';

const TONES = { right: 'passed', wrong: 'problem', warning: 'problem warning', plain: 'muted' };
const MOST_LINE_LINKS = 8;

/** All that one run shows. What comes from the Worker goes on the page as text or as numbers. */
export class Results {
  readonly element: HTMLElement;
  private readonly notices = html('div', { class: 'notices', role: 'status' });
  private readonly output = html('pre', {
    class: 'output',
    hidden: '',
    tabindex: 0,
    'aria-label': 'Output',
  });
  private readonly timings = html('div');
  private readonly picture = html('div');
  private readonly marks: Mark[] = [];
  private drawn: { plot: Plot; fields: Fields; animation: Animation } | undefined;
  private isCurrent = true;

  constructor(
    private readonly kit: Kit,
    private readonly code: CodeBox,
    private readonly go: Go,
  ) {
    const parts = [this.notices, this.timings, this.output, this.picture];
    this.element = html('div', { class: 'results' }, parts);
    code.mark([]);
    code.showRunning([]);
  }

  take(report: Report): void {
    switch (report.kind) {
      case 'notice':
        return this.notify(report);
      case 'program':
        this.output.hidden = true;
        return fill(this.output);
      case 'output':
        return this.print(String(report.text), report.rank);
      case 'timings':
        return fill(this.timings, timingsTable(report.timings, String(report.basis)));
      case 'trace':
        return fill(this.picture, traceView(report.trace));
      case 'plot':
        return this.draw(report.plot, report.fields);
    }
  }

  notify({ tone, text, lines = [], shownBy }: Omit<Notice, 'kind'>): void {
    const message = String(text);
    const numbers = lines.filter(Number.isInteger).slice(0, MOST_LINE_LINKS);
    const links = numbers.map((line) => button(`Line ${line}`, () => this.code.goTo(line)));
    const show = shownBy && button('Show it', () => this.go(shownBy));
    this.notices.append(
      html('div', { class: `notice ${TONES[tone]}` }, html('span', {}, message), links, show),
    );
    const severity = tone === 'wrong' ? 'error' : 'warning';
    this.marks.push(...numbers.map((line): Mark => ({ line, severity, message })));
    if (this.isCurrent) this.code.mark(this.marks);
    this.resize();
  }

  /** Draws the same run in another way. False if there is none. */
  restyle(changes: Fields): boolean {
    if (this.drawn === undefined) return false;
    const { plot, fields, animation } = this.drawn;
    this.draw(plot, { ...fields, ...changes }, animation.player.round);
    return true;
  }

  resize(): void {
    if (this.element.offsetWidth > 0) this.drawn?.animation.redraw();
  }

  /** The code has changed, so the verdicts and the lines may no longer hold. */
  outdate(): void {
    this.isCurrent = false;
    this.element.classList.add('outdated');
  }

  pause(): void {
    const player = this.drawn?.animation.player;
    if (player?.isPlaying) player.toggle();
  }

  private print(text: string, rank: number | undefined): void {
    const from = rank !== undefined && html('span', { class: 'muted' }, `[${Number(rank)}] `);
    this.output.hidden = false;
    this.output.append(html('div', {}, from, text));
  }

  private draw(plot: Plot, fields: Fields, round?: number): void {
    this.pause();
    const story = { ...plot, scene: new Scene(readSetup(fields, this.kit), this.kit) };
    const showLines = (lines: number[]): unknown => this.isCurrent && this.code.showRunning(lines);
    const animation = new Animation(story, this.go, showLines);
    fill(this.picture, animation.element);
    animation.start(round);
    this.drawn = { plot, fields, animation };
  }
}
