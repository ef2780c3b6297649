import { counted } from '../../../ucs/plural.js';
import { drawBuffers } from '../../drawing/buffers.js';
import { drawOverview } from '../../drawing/overview.js';
import type { Picture, Size } from '../../drawing/picture.js';
import { drawRanks, type Moment } from '../../drawing/ranks.js';
import { roundSvg, titleOf } from '../../drawing/sheets.js';
import { drawTimeline } from '../../drawing/timeline.js';
import { BlockTable } from '../../story/blocks.js';
import {
  describeRank,
  describeRound,
  describeTraffic,
  describeView,
  nameAlgorithm,
  nameRound,
  phasesIn,
  totalsOf,
} from '../../story/narration.js';
import type { Story } from '../../story/story.js';
import { button, fill, html, type Content } from '../dom.js';
import { Figure, saveSvg } from './figure.js';
import type { SourcePanel } from './source-panel.js';

/** What the legend and the player take of the window, under the first pictures. */
const FOOT_HEIGHT = 92;
const HINT = 'Press Play, or → for one step.';
const FEWER_STEPS = 'Steps differ in length: the timelines below show which run ends first.';
const LEAST_HEIGHT = 280;
const TALLEST_SHAPE = 1.35;

export interface LaneParts {
  /** The story beside it, with which it shares its time axis. */
  readonly rival?: Story;
  readonly notice?: Content;
  readonly source?: SourcePanel;
}

/** One algorithm's parts of the page. */
export class Lane {
  readonly stage: HTMLElement;
  /** The timeline and the figure of every step. */
  readonly rest: HTMLElement;
  private readonly overview: Figure;
  private readonly source: SourcePanel | undefined;
  private readonly rival: Story | undefined;
  private readonly ranks: Figure;
  private readonly buffers: Figure;
  private readonly timeline: Figure;
  private readonly table: BlockTable;
  private readonly caption = html('div');
  private readonly followed = html('p', { class: 'followed', hidden: '' });
  private round = 0;

  constructor(
    readonly story: Story,
    { rival, notice, source }: LaneParts = {},
  ) {
    [this.rival, this.source] = [rival, source];
    const figure = (kind: string): Figure =>
      new Figure(kind, () => `${titleOf(story)}, ${nameRound(story, this.round).toLowerCase()}`);
    [this.ranks, this.buffers, this.timeline, this.overview] = [
      'ranks',
      'buffers',
      'timeline',
      'overview',
    ].map(figure);
    this.table = new BlockTable(story);
    this.stage = html(
      'section',
      { class: 'lane' },
      html('div', {}, this.heading(), notice),
      this.narration(),
      html('div', { class: 'figures' }, this.ranks.element, this.buffers.element, source?.element),
    );
    const timeline = story.outcome && this.timeline.element;
    this.rest = html('div', { class: 'rest' }, timeline, this.overview.element);
  }

  show(moment: Moment): void {
    const { story } = this;
    const { round, followed } = moment;
    this.round = Math.min(round, story.lastRound);
    fill(this.caption, this.captionOf(round));
    this.followed.hidden = followed === undefined;
    if (followed !== undefined) {
      fill(
        this.followed,
        html('b', {}, `Rank ${followed} `),
        html('code', {}, describeRank(story, followed, round)),
      );
    }
    this.draw(moment);
    this.source?.mark(round > story.lastRound ? [] : phasesIn(story, round));
  }

  /** Saves the present step: its sentence, its messages and the buffers. */
  save(): void {
    saveSvg(`${this.story.algorithm.name} step ${this.round}`, roundSvg(this.story, this.round));
  }

  private draw(moment: Moment): void {
    const { story, rival } = this;
    const timeline = story.outcome?.timeline;
    const untilUs = Math.max(story.outcome?.timeUs ?? 0, rival?.outcome?.timeUs ?? 0);
    const drawings = new Map<Figure, (size: Size) => Picture>([
      [this.ranks, (size) => drawRanks(story, moment, size)],
      [this.buffers, (size) => drawBuffers(this.table, moment, size)],
      [this.overview, (size) => drawOverview(story, moment, size)],
    ]);
    if (timeline)
      drawings.set(this.timeline, (size) => drawTimeline(story, timeline, untilUs, moment, size));
    // All the measuring comes before any drawing, which would make the browser lay out anew.
    const places = [...drawings].map(([figure, draw]) => ({
      figure,
      draw,
      size: this.sizeOf(figure),
      inView: figure.isInView,
    }));
    for (const { figure, size, draw, inView } of places) figure.show(size, draw, inView);
  }

  /** Pictures that stand side by side at the top fill the window; the others fit their rows. */
  private sizeOf(figure: Figure): Size {
    const { ranks, buffers } = this;
    const { width } = figure;
    const sideBySide = Math.abs(buffers.top - ranks.top) < 1;
    if (!sideBySide || (figure !== ranks && figure !== buffers)) {
      const rows = Math.min(420, 24 + 36 * this.story.ranks.length);
      return { width, height: figure === ranks ? Math.min(width, 480) : rows };
    }
    const room = Math.min(innerHeight - ranks.top - FOOT_HEIGHT, TALLEST_SHAPE * ranks.width);
    return { width, height: Math.floor(Math.max(LEAST_HEIGHT, room)) };
  }

  private heading(): HTMLElement {
    const { story, rival } = this;
    const speedUp = Number(rival?.outcome?.timeUs) / Number(story.outcome?.timeUs);
    const totals = totalsOf(story).map(([figure, noun]) =>
      html('li', {}, html('b', {}, figure), ` ${noun}`),
    );
    return html(
      'header',
      {},
      html('h2', { title: nameAlgorithm(story) }, story.algorithm.name),
      speedUp >= 1.05 && html('span', { class: 'badge' }, `${speedUp.toFixed(1)}× faster here`),
      html('ul', { class: 'totals' }, totals),
      this.source &&
        rival &&
        button('Source', () => this.stage.classList.toggle('with-source'), {
          class: 'quiet swap',
          title: 'Show the source in place of the data, or the data again',
        }),
      button('Save step', () => this.save(), {
        class: 'quiet',
        title: 'Save this step as SVG (E)',
      }),
    );
  }

  /** An unseen copy of the longest caption holds the room, so the pictures never jump. */
  private narration(): HTMLElement {
    const { story } = this;
    const longest = (describe: typeof describeRound): number =>
      story.rounds
        .map((_, round) => describe(story, round).length)
        .reduce((best, length, round, all) => (length > all[best] ? round : best), 0);
    const [sentence] = this.captionOf(longest(describeRound));
    const [, traffic] = this.captionOf(longest((_, round) => this.captionOf(round)[1].textContent));
    const spacer = html('div', { class: 'spacer', 'aria-hidden': 'true' }, sentence, traffic);
    this.caption.setAttribute('aria-live', 'polite');
    return html(
      'div',
      { class: 'caption' },
      html('div', { class: 'narration' }, spacer, this.caption),
      this.followed,
    );
  }

  private captionOf(round: number): HTMLElement[] {
    const { story } = this;
    const caption = (name: string, sentence: string, detail: string): HTMLElement[] => [
      html('p', { class: 'sentence' }, html('b', {}, `${name}. `), sentence),
      html('p', { class: 'muted' }, detail),
    ];
    if (round > story.lastRound) {
      const detail = story.outcome && this.rival?.outcome ? FEWER_STEPS : '';
      return caption(
        'Over',
        `It ${story.fault ? 'stopped after' : 'took'} ${counted(story.lastRound, 'step')}.`,
        detail,
      );
    }
    const isStart = round === 0 && story.lastRound > 0;
    const detail = isStart ? `${HINT} ${describeView(story)}` : describeTraffic(story, round);
    return caption(nameRound(story, round), describeRound(story, round), detail);
  }
}
